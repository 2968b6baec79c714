/** The reader: the one process that has a home's database, under a lock, and answers for it on a socket. */
import { once } from "node:events";
import { chmodSync, rmSync, statSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { keepHeapsSmall } from "../../base/heap.ts";
import { makePrivateFolder } from "../../base/home.ts";
import { tryLock } from "../../base/lock.ts";
import type { Settings } from "../../base/settings.ts";
import { type Call, replyTo } from "./calls.ts";
import { type Hello, identityOf, lockOf, onMessages, socketOf, writeMessage } from "./socket.ts";
import { createThread } from "./thread.ts";

interface HostOptions {
  settings: Settings;
  role: Hello["role"];
  notice: (line: string) => void;
}

const CHECK_EVERY_MS = 250;
/** How long a stopping reader goes on with the calls that it has. After that their clients ask the next one. */
const DRAIN_MS = 3000;

/** Undefined if another process is the reader. The database opens at the first call. */
export async function startHost({ settings, role, notice }: HostOptions) {
  makePrivateFolder(settings.home.state);
  const path = socketOf(settings);
  const lock = tryLock(lockOf(settings), role === "background" ? "the background reader" : `labbook ${role}`);
  if (!lock) return undefined;
  keepHeapsSmall();
  const lockNode = () => statSync(lockOf(settings), { throwIfNoEntry: false })?.ino;
  const ownNode = lockNode();
  const hello: Hello = { role, pid: process.pid, ...identityOf(settings) };
  const clients = new Set<Socket>();
  const working = new Set<Promise<unknown>>();
  const thread = createThread(settings, (line) => {
    notice(line);
    for (const client of clients) writeMessage(client, { notice: line });
  });
  let lastUsed = performance.now();
  let stopping: Promise<void> | undefined;
  let onStopped = () => {};
  const stopped = new Promise<void>((resolve) => {
    onStopped = resolve;
  });

  async function perform({ method, args }: Call, client: Socket): Promise<unknown> {
    if (method === "stop") return role === "background" && void stop();
    if (method !== "suspend") return thread.send(method, args);
    // It lasts as long as the connection, so a command that is killed leaves nothing suspended.
    const resume = await thread.suspend();
    return void (client.destroyed ? resume() : client.once("close", resume));
  }

  const server = createServer((client) => {
    clients.add(client);
    client.on("error", () => {}).on("close", () => clients.delete(client));
    writeMessage(client, { hello });
    onMessages<Call>(client, async (call) => {
      if (stopping) return;
      const reply = replyTo(call.id, perform(call, client));
      working.add(reply);
      writeMessage(client, await reply);
      working.delete(reply);
      lastUsed = performance.now();
    });
  });

  function stop({ isHomeGone = false } = {}): Promise<void> {
    stopping ??= (async () => {
      clearInterval(checking);
      // Closing removes the socket's file, which in a new home would be another reader's.
      if (!isHomeGone) server.close();
      server.unref();
      if (!isHomeGone) await Promise.race([Promise.all(working), sleep(DRAIN_MS, undefined, { ref: false })]);
      for (const client of clients) client.end().unref();
      await thread.close({ gracefully: !isHomeGone });
      lock?.release();
      onStopped();
    })();
    return stopping;
  }

  const checking = setInterval(() => {
    thread.check();
    const isIdle = working.size === 0 && performance.now() - lastUsed > settings.readerIdle;
    if (lockNode() !== ownNode) void stop({ isHomeGone: true });
    else if (role === "background" && isIdle) void stop();
  }, CHECK_EVERY_MS);

  try {
    if (process.platform !== "win32") rmSync(path, { force: true });
    await once(server.listen(path), "listening");
    if (process.platform !== "win32") chmodSync(path, 0o600);
  } catch (error) {
    await stop();
    throw error;
  }
  return { send: thread.send, isOpen: thread.isOpen, stop: () => stop(), stopped };
}

export type Host = NonNullable<Awaited<ReturnType<typeof startHost>>>;
