/** labbook as its users run it: the built CLI, and `serve`, in child processes. */
import { spawn } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { Agent, get as httpGet, type IncomingMessage } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { Meta } from "../../queries/definition.ts";
import type { Gitlab } from "./gitlab.ts";
import { memoryOf, own, plainEnv, type RunOptions, run, stop } from "./processes.ts";
import { timed } from "./timing.ts";

const CLI = fileURLToPath(new URL("../../cli/main.js", import.meta.url));

export interface Place {
  home: string;
  gitlab?: Gitlab;
  /** Whether a command that finds no reader may start one in the background. */
  daemon?: boolean;
}

const envOf = ({ home, gitlab, daemon = false }: Place) => ({
  ...plainEnv(),
  LABBOOK_HOME: home,
  LABBOOK_DAEMON: String(daemon),
  ...(gitlab && { GITLAB_URL: gitlab.url, GITLAB_TOKEN: gitlab.token }),
});

export const command = (place: Place, args: string[], options: RunOptions = {}) =>
  run(process.execPath, [CLI, ...args], { ...options, env: envOf(place) });

export const dataOf = <T>({ stdout }: { stdout: string }): T => JSON.parse(stdout).data;

export const sql = async <T>(place: Place, query: string) =>
  dataOf<T[]>(await command(place, ["sql", query]));

/** Returns once every projection, search included, has the log's head. */
const caughtUp = (place: Place) => sql(place, "select count(*) from search_totals");

/** A file that goes while it is being counted, as the WAL's do, counts as nothing. */
export const bytesIn = (folder: string): number =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .reduce((sum, { name }) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0), 0);

async function startServer(place: Place, flags: string[]) {
  const args = [CLI, "serve", "--port", "0", ...flags];
  const child = own(
    spawn(process.execPath, args, { env: envOf(place), stdio: ["ignore", "ignore", "pipe"] }),
  );
  const lines = createInterface({ input: child.stderr });
  let lastLine = "";
  const ended = new Promise<never>((_, reject) =>
    child.on("close", () => reject(new Error(`labbook serve has ended: ${lastLine}`))),
  );
  const listening = new Promise<string>((resolve) =>
    lines.on("line", (line) => {
      lastLine = line;
      const url = /serving (http:\/\/[\d.:]+)/.exec(line)?.[1];
      if (url) resolve(url);
    }),
  );
  const url = await Promise.race([listening, ended]);
  const agent = new Agent({ keepAlive: true });

  /** The time runs until the body's last byte. */
  async function request(path: string) {
    const { ms, value } = await timed(async () => {
      const response = await new Promise<IncomingMessage>((resolve, reject) =>
        httpGet(`${url}/v1${path}`, { agent }, resolve).on("error", reject),
      );
      return { status: response.statusCode, body: await text(response) };
    });
    return { ms, ...value };
  }

  return {
    ...place,
    /** What it writes to stderr. */
    lines,
    ended,
    request,
    async get<T>(path: string): Promise<{ ms: number; data: T; meta: Meta }> {
      const { ms, status, body } = await request(path);
      if (status !== 200) throw new Error(`GET /v1${path} answered ${status}: ${body.slice(0, 500)}`);
      return { ms, ...JSON.parse(body) };
    },
    memory: () => memoryOf(child, "VmRSS"),
    peak: () => memoryOf(child, "VmHWM"),
    stop: () => stop(child).finally(() => agent.destroy()),
  };
}

export type Server = Awaited<ReturnType<typeof startServer>>;

export const countNotes = async (server: Server) =>
  (await server.get("/notes?include_system=true&total=true&limit=1")).meta.total;

/** Does some work while a fresh `serve`, which has caught up with the log, is the home's reader. */
export async function withServer<T>(
  place: Place,
  work: (server: Server) => Promise<T>,
  flags: string[] = [],
) {
  const server = await startServer(place, flags);
  try {
    await caughtUp(place);
    return await Promise.race([work(server), server.ended]);
  } finally {
    await server.stop();
  }
}
