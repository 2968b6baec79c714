/** How a command reaches the home's reader: the one that runs, a new background one, or its own. */
import { LabbookError } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import type { Invocation } from "../shell/command.ts";
import { type Reader, readerOver, type Send } from "./calls.ts";
import { type Client, connectToReader, ReaderLost } from "./client.ts";
import type { Host } from "./host.ts";
import { identityOf } from "./socket.ts";

type Caller = Pick<Invocation, "settings" | "terminal">;

/** A reader that is stopped or replaced midway costs a call one try. */
const MAX_TRIES = 5;

function isSuitable({ hello }: Client, settings: Settings): boolean {
  const { build, stores } = identityOf(settings);
  if (hello.role !== "serve") return hello.build === build && hello.stores === stores;
  if (hello.stores === stores) return true;
  throw new LabbookError(
    "BUSY",
    `labbook serve (process ${hello.pid}) has this home, with another log or database.`,
    {
      suggestion: "Use the same LABBOOK_LOG and LABBOOK_DATABASE_URL as it does, or another LABBOOK_HOME.",
    },
  );
}

async function reach({ settings, terminal }: Caller, mayLaunch: boolean): Promise<Client | Host> {
  for (let wait: (() => Promise<void>) | undefined; ; ) {
    const client = await connectToReader(settings, terminal.note);
    try {
      if (client && isSuitable(client, settings)) return client;
    } catch (error) {
      client?.close();
      throw error;
    }
    const launch = await import("./launch.ts");
    wait ??= launch.createPatience(settings);
    if (client?.hello.role === "background") await launch.stopBackgroundReader(client, settings);
    client?.close();
    if (!launch.readerHolder(settings)) {
      if (mayLaunch) await launch.startBackgroundReader(settings);
      else {
        const { startHost } = await import("./host.ts");
        const host = await startHost({ settings, role: "command", notice: terminal.note });
        if (host) return host;
      }
    }
    await wait();
  }
}

const release = (link: Client | Host) => ("stop" in link ? link.stop() : link.close());

/** The reader is reached at the first call, and again if it goes away. */
export async function withReader<T>(caller: Caller, work: (reader: Reader) => Promise<T>): Promise<T> {
  const { settings } = caller;
  let link: Promise<Client | Host> | undefined;
  let isOver = false;
  const send: Send = async (method, args) => {
    for (let tries = 1; ; tries++) {
      link ??= reach(caller, settings.daemon);
      const used = link;
      try {
        return await (await used).send(method, args);
      } catch (error) {
        const wasReached = await used.then(Boolean, () => false);
        if (link === used && (!wasReached || error instanceof ReaderLost)) link = undefined;
        if (!(error instanceof ReaderLost)) throw error;
        if (tries < MAX_TRIES && !isOver) continue;
        throw new LabbookError("INTERNAL", "The reader stopped before it answered.", {
          suggestion: "See state/reader.log in the home, or run the command with LABBOOK_DAEMON=0.",
        });
      }
    }
  };
  // A reader that was started earlier answers by this command's settings, not by its own.
  const { gitlabToken, ...own } = settings;
  const withSettings: Send = (method, [first, ...rest]) =>
    ["ask", "sql", "embed"].includes(method)
      ? send(method, [{ settings: own, ...(first as object) }])
      : send(method, first === undefined ? [] : [first, ...rest]);
  try {
    return await work(readerOver(withSettings));
  } finally {
    isOver = true;
    await link?.then(release, () => {});
  }
}

/** Does something while no process has the home's database open. Queries wait meanwhile. */
export async function withReaderClosed<T>(caller: Caller, work: () => Promise<T>): Promise<T> {
  const link = await reach(caller, false);
  const client = "stop" in link ? await connectToReader(caller.settings, caller.terminal.note) : link;
  try {
    await client?.send("suspend", []);
    return await work();
  } finally {
    client?.close();
    await release(link);
  }
}
