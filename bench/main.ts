/** `npm run bench`. docs/figures.md says what each part measures, and how. */
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { formatDuration } from "../base/duration.ts";
import { ERROR_CODES, messageOf } from "../base/errors.ts";
import { type Kind, number } from "../base/setting-kinds.ts";
import { type Figure, toLine, toMarkdown, verdictOn } from "./harness/figures.ts";
import { createMirrors } from "./harness/mirrors.ts";
import type { Bench } from "./harness/part.ts";
import { killAll } from "./harness/processes.ts";
import { PARTS } from "./parts/index.ts";

const SOAK_CYCLES = 2000;

const reading = (kind: Kind<number>) => (typed: string) => {
  const value = kind.read(typed);
  if (value === undefined) throw new InvalidArgumentError(`It takes ${kind.expects}.`);
  return value;
};

const program = new Command("npm run bench --").description("Measure labbook beside its peers and the floor");
program
  .addArgument(program.createArgument("[parts...]", "All without any").choices(Object.keys(PARTS)))
  .option(
    "--scale <factor>",
    "Shrink every size, for a smoke run",
    reading(number(0.001, 1, { whole: false })),
    1,
  )
  .option("--keep <folder>", "Keep and reuse the synced homes here, and append to results.jsonl")
  .option("--cycles <count>", `Syncs in the soak (${SOAK_CYCLES}, times the scale)`, reading(number(1, 1e6)))
  .parse();
const { scale, keep, cycles } = program.opts<{ scale: number; keep?: string; cycles?: number }>();
const chosen = Object.entries(PARTS).filter(
  ([name]) => program.args.length === 0 || program.args.includes(name),
);

const scratch = mkdtempSync(join(tmpdir(), "labbook-bench-"));
process.on("exit", () => {
  killAll();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});
for (const signal of ["SIGINT", "SIGTERM"])
  process.on(signal, () => process.exit(ERROR_CODES.INTERRUPTED.exit));
// npm runs scripts in the package's folder, and says where it was called from.
const root = keep === undefined ? scratch : resolve(process.env.INIT_CWD ?? "", keep);
const folders = { scratch, kept: join(root, `scale-${scale}`) };
mkdirSync(folders.kept, { recursive: true });

const startedAt = new Date();
const say = (line: string) => console.error(`[${formatDuration(performance.now())}] ${line}`);
const machine =
  `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB, ` +
  `Node ${process.versions.node}, load ${loadavg()[0]?.toFixed(1)} at the start`;
const figures: Figure[] = [];
const failed: string[] = [];
const shared: Omit<Bench, "report"> = {
  ...folders,
  scale,
  cycles: cycles ?? Math.ceil(SOAK_CYCLES * scale),
  mirrors: createMirrors(folders, scale, say),
  samples: (atFullScale) => Math.ceil(atFullScale * Math.max(scale, 0.1)),
  say,
};

for (const [part, measure] of chosen) {
  say(`Part ${part}`);
  function report(figure: Figure): void {
    figures.push(figure);
    say(toLine(figure));
    const result = { started_at: startedAt, machine, scale, part, ...figure, verdict: verdictOn(figure) };
    appendFileSync(join(root, "results.jsonl"), `${JSON.stringify(result)}\n`);
  }
  await measure({ ...shared, report }).catch((error) => {
    failed.push(part);
    say(`Part ${part} failed: ${messageOf(error)}`);
  });
}

console.log(`Measured on ${startedAt.toISOString().slice(0, 10)}, at scale ${scale}: ${machine}.\n`);
console.log(toMarkdown(figures));
if (failed.length > 0) console.log(`\nThese parts failed: ${failed.join(", ")}.`);
process.stdout.write("", () => process.exit(failed.length > 0 ? 1 : 0));
