import { connect } from "node:net";
import { SECOND } from "../../base/duration.ts";
import { LabbookError } from "../../base/errors.ts";
import { lockHolder } from "../../base/lock.ts";
import type { Settings } from "../../base/settings.ts";
import { createPending, type Reply, type Send } from "./calls.ts";
import { type Hello, lockOf, onMessages, socketOf, writeMessage } from "./socket.ts";

/** The reader went away before it answered. */
export class ReaderLost extends Error {}

export interface Client {
  hello: Hello;
  send: Send;
  close(): void;
}

/** The system accepts connections for a suspended process too, so only its greeting shows that it runs. */
const SLOW_GREETING_MS = 5 * SECOND;
const NO_GREETING_MS = 30 * SECOND;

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
  const holder = () => lockHolder(lockOf(settings)) ?? "the reader";
  const timers: NodeJS.Timeout[] = [];
  return new Promise<Client | undefined>((resolve, reject) => {
    function giveUp(): void {
      const suggestion = "If it was suspended with Ctrl-Z, resume it with fg. Otherwise end that process.";
      reject(new LabbookError("BUSY", `No answer came from ${holder()}.`, { suggestion }));
      socket.destroy();
    }
    timers.push(
      setTimeout(() => notice(`Waiting for ${holder()}, which does not answer.`), SLOW_GREETING_MS),
      setTimeout(giveUp, NO_GREETING_MS),
    );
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
  }).finally(() => timers.forEach(clearTimeout));
}
