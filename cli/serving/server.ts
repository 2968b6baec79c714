/** Listens for HTTP, as the home's reader, until it is stopped. */
import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { createAdaptorServer } from "@hono/node-server";
import { createApp } from "../../api/app.ts";
import { isLoopback, PATIENCE } from "../../api/guards.ts";
import { SECOND } from "../../base/duration.ts";
import { LabbookError, messageOf, systemCode } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import type { Hint } from "../../gitlab/webhook.ts";
import { type Reader, readerOver } from "../reader/calls.ts";
import type { Host } from "../reader/host.ts";
import { takeOver } from "../reader/take-over.ts";
import type { Terminal } from "../shell/command.ts";
import type { Address } from "./address.ts";
import { keepEmbedding } from "./embeddings.ts";
import { createRefresh } from "./refresh.ts";
import { startScheduler } from "./scheduler.ts";
import { unlessAborted } from "./signals.ts";

const USUAL_PORT = 7373;
/** How long the requests in progress may take once the server is stopping. */
const GRACE_MS = 5 * SECOND;

async function listen(server: Server, host: string, port: number, orAnyPort: boolean): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
    return `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  } catch (error) {
    const isTaken = systemCode(error) === "EADDRINUSE";
    if (isTaken && orAnyPort) return listen(server, host, 0, false);
    throw new LabbookError(
      isTaken ? "BUSY" : "SETTINGS",
      `labbook cannot listen on ${host}, port ${port} (${messageOf(error)}).`,
      {
        suggestion: isTaken
          ? "Choose another with --port, or 0 for any free one."
          : "Check --host and --port.",
      },
    );
  }
}

/** Creating a database takes seconds, in which the reader's thread hears nothing. HTTP does not wait that long. */
const impatient = (owner: Host): Reader =>
  readerOver((method, args) => {
    const reply = owner.send(method, args);
    if (owner.isOpen()) return reply;
    const tooLate = sleep(PATIENCE.waitMs).then(() => {
      if (owner.isOpen()) return reply;
      throw new LabbookError("NOT_READY", "The database is being opened.", {
        suggestion: "Ask again in a moment.",
      });
    });
    return Promise.race([reply, tooLate]);
  });

interface ServeOptions extends Address {
  settings: Settings;
  terminal: Terminal;
  signal: AbortSignal;
  orAnyPort?: boolean;
  /** Runs once the server listens, and before its own syncs begin. */
  onListening(url: string, reader: Reader): Promise<void>;
}

export async function serve(options: ServeOptions): Promise<void> {
  const { settings, terminal, host, port, syncEvery } = options;
  const ending = new AbortController();
  const signal = AbortSignal.any([options.signal, ending.signal]);
  const owner = await takeOver(settings, terminal.note);
  const reader = readerOver(owner.send);
  void owner.stopped.then(() => ending.abort());
  let scheduler: ReturnType<typeof startScheduler> | undefined;
  const early: Hint[] = [];
  const isPublic = !isLoopback(host);
  const place = { settings, terminal, signal, reader, isServing: true };
  const app = createApp({
    engine: impatient(owner),
    settings,
    isPublic,
    stopping: signal,
    journal: terminal,
    refresh: createRefresh(place),
    onHint: (hint) => (scheduler ? scheduler.hint(hint) : void early.push(hint)),
  });
  const server = createAdaptorServer({ fetch: app.fetch }) as Server;
  try {
    await unlessAborted(reader.state(), signal);
    if (signal.aborted) return;
    if (isPublic && !(await reader.listTokens()).some(({ revoked_at }) => revoked_at === null)) {
      throw new LabbookError(
        "SETTINGS",
        `Other machines could reach ${host}, and no token exists to guard it.`,
        {
          suggestion: "Create a token first, or leave --host out to serve this machine only.",
          actions: ["labbook token create NAME"],
        },
      );
    }
    const url = await listen(
      server,
      host,
      port ?? USUAL_PORT,
      port === undefined && Boolean(options.orAnyPort),
    );
    await options.onListening(url, reader);
    scheduler = startScheduler(place, syncEvery);
    for (const hint of early) scheduler.hint(hint);
    if (settings.embedder) void keepEmbedding(reader, terminal, signal);
    await unlessAborted(owner.stopped, signal);
  } finally {
    ending.abort();
    const timer = setTimeout(() => server.closeAllConnections(), GRACE_MS);
    const idling = setInterval(() => server.closeIdleConnections(), 50);
    await Promise.all([new Promise((resolve) => server.close(resolve)), scheduler?.done]);
    clearTimeout(timer);
    clearInterval(idling);
    await owner.stop();
  }
}
