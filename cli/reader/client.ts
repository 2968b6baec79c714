import { connect } from "node:net";
import type { Settings } from "../../base/settings.ts";
import { createPending, type Reply, type Send } from "./calls.ts";
import { type Hello, onMessages, socketOf, writeMessage } from "./socket.ts";

/** The reader went away before it answered. */
export class ReaderLost extends Error {}

export interface Client {
  hello: Hello;
  send: Send;
  close(): void;
}

/** Connects to the home's reader. Undefined if none listens. */
export function connectToReader(
  settings: Settings,
  notice: (line: string) => void,
): Promise<Client | undefined> {
  const socket = connect(socketOf(settings));
  const pending = createPending();
  const send: Send = (method, args) =>
    socket.writable
      ? pending.start(method, args, (call) => writeMessage(socket, call))
      : Promise.reject(new ReaderLost());
  return new Promise((resolve) => {
    socket.on("error", () => {});
    socket.on("close", () => {
      pending.rejectAll(new ReaderLost());
      resolve(undefined);
    });
    onMessages<Reply | { hello: Hello } | { notice: string }>(socket, (message) => {
      if ("hello" in message) resolve({ hello: message.hello, send, close: () => void socket.destroy() });
      else if ("notice" in message) notice(message.notice);
      else pending.settle(message);
    });
  });
}
