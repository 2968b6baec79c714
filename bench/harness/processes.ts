/** Child processes, none of which outlives the benchmark, and their memory. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";

const MEMORY_EVERY_MS = 50;
const running = new Set<ChildProcess>();

export function own<T extends ChildProcess>(child: T): T {
  running.add(child);
  return child.on("exit", () => running.delete(child)).on("error", () => running.delete(child));
}

export function killAll(): void {
  for (const child of running) child.kill("SIGKILL");
}

export async function stop(child: ChildProcess): Promise<void> {
  if (!running.has(child)) return;
  child.kill("SIGTERM");
  await once(child, "exit");
}

/** The user's own settings and proxies must not reach what is measured. */
export const plainEnv = (): NodeJS.ProcessEnv =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(LABBOOK_|GITLAB_|npm_)|_proxy$/i.test(name)),
  );

/** Resident bytes, now or at their peak. Undefined where there is no /proc. */
export function memoryOf({ pid }: ChildProcess, field: "VmRSS" | "VmHWM"): number | undefined {
  try {
    const found = new RegExp(`^${field}:\\s+(\\d+) kB`, "m").exec(
      readFileSync(`/proc/${pid}/status`, "utf8"),
    );
    return found ? Number(found[1]) * 1024 : undefined;
  } catch {
    return undefined;
  }
}

interface Finished {
  ms: number;
  stdout: string;
  peak: number | undefined;
}

export interface RunOptions {
  env?: NodeJS.ProcessEnv;
  /** Ends it with SIGTERM, which is then no failure. */
  signal?: AbortSignal;
}

/** Runs a program to its end, and throws if it fails. */
export async function run(program: string, args: string[], options: RunOptions = {}): Promise<Finished> {
  const { env = plainEnv(), signal } = options;
  const started = performance.now();
  const child = own(spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"] }));
  signal?.addEventListener("abort", () => child.kill("SIGTERM"));
  let peak: number | undefined;
  const watching = setInterval(() => {
    peak = memoryOf(child, "VmHWM") ?? peak;
  }, MEMORY_EVERY_MS);
  const [[code], stdout, stderr] = await Promise.all([
    once(child, "exit"),
    text(child.stdout),
    text(child.stderr),
  ]).finally(() => clearInterval(watching));
  if (code !== 0 && !signal?.aborted)
    throw new Error(`${program} ${args.join(" ")} exited with ${code}:\n${stderr.slice(-2000)}`);
  return { ms: performance.now() - started, stdout, peak };
}
