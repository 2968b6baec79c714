/** The checks that need no GitLab. */
import { accessSync, constants, existsSync, statfsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { SECOND } from "../../../base/duration.ts";
import { explain, type LabbookError } from "../../../base/errors.ts";
import type { Home } from "../../../base/home.ts";
import { nearest } from "../../../base/nearest.ts";
import { SETTING_KEYS, type Settings, variableOf } from "../../../base/settings.ts";
import type { EventLog } from "../../../log/event-log.ts";
import { verifyLog } from "../../../log/verify.ts";
import type { status } from "../../../queries/records/status.ts";
import { openEmbedder } from "../../../queries/search/semantic/embedder.ts";
import { withReader } from "../../reader/connect.ts";
import type { Terminal } from "../../shell/command.ts";
import { shellWord } from "../../shell/programs.ts";
import { type DataOf, number, plural } from "../../views/kit/index.ts";
import { type Finding, failed, failure, ok, skipped, warning } from "./findings.ts";

const MEGABYTE = 1e6;
/** A new embedded database and its write-ahead log take about this much. */
const LEAST_FREE = 200 * MEGABYTE;
const COMFORTABLY_FREE = 2000 * MEGABYTE;
const WAIT_FOR_TABLES = 20 * SECOND;

function misspeltVariables(): Finding[] {
  const known = ["LABBOOK_HOME", "LABBOOK_DEBUG", ...SETTING_KEYS.map(variableOf)];
  return Object.keys(process.env)
    .filter((name) => name.startsWith("LABBOOK_") && !known.includes(name))
    .flatMap((name) => {
      const meant = known.find((each) => name === `LABBOOK_${each}`) ?? nearest(name, known)[0];
      return meant ? warning(`${name} is set, and means nothing to labbook.`, `Did you mean ${meant}?`) : [];
    });
}

export function checkSettings({ root, config }: Home, faults: LabbookError[]): Finding[] {
  const isShared = process.platform !== "win32" && existsSync(root) && (statSync(root).mode & 0o077) !== 0;
  const findings = [
    ...faults.map(failure),
    ...misspeltVariables(),
    ...(isShared
      ? [warning(`Other users can look into ${root}.`, `Run \`chmod 700 ${shellWord(root)}\`.`)]
      : []),
  ];
  if (findings.length > 0) return findings;
  return [ok(existsSync(config) ? `${config} is valid.` : `There is no ${config}, and none is needed.`)];
}

export function checkDisk({ root }: Home): Finding[] {
  let folder = root;
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  accessSync(folder, constants.W_OK);
  const { bavail, bsize } = statfsSync(folder);
  return [judgeSpace(bavail * bsize, folder)];
}

export function judgeSpace(free: number, folder: string): Finding {
  const message = `${number(Math.floor(free / MEGABYTE))} MB are free in ${folder}.`;
  if (free >= COMFORTABLY_FREE) return ok(message);
  return (free < LEAST_FREE ? failed : warning)(
    message,
    "Free some space, or move the home and set LABBOOK_HOME.",
  );
}

export async function checkLog(log: EventLog): Promise<Finding[]> {
  const { head, damage } = await verifyLog(log);
  if (damage) return [failure(damage)];
  return [
    ok(
      head.position === 0
        ? `${log.location} is empty.`
        : `${log.location}: ${plural(head.position, "event")}, all verified.`,
    ),
  ];
}

/** What the tables say of themselves, and of the mirror. */
export async function checkTables(
  settings: Settings,
  terminal: Terminal,
): Promise<Record<"database" | "freshness", Finding[]>> {
  const engine = settings.databaseUrl ? "PostgreSQL" : "The embedded database";
  const wait = "Wait for them: `labbook status` shows the progress.";
  try {
    const { data, meta } = await withReader({ settings, terminal }, (reader) =>
      reader.ask({ query: "status", input: {}, waitMs: WAIT_FOR_TABLES }),
    );
    const { problems, projects } = data as DataOf<typeof status>;
    const stale = problems.map((problem) =>
      warning(problem, "Run `labbook sync`; `labbook status` has the details."),
    );
    return {
      database: [
        meta.lag > 0
          ? warning(`The tables are ${plural(meta.lag, "log event")} behind.`, wait)
          : ok(`${engine} answers, and has all of the log.`),
      ],
      freshness:
        projects.length === 0
          ? [skipped("Nothing is mirrored yet.")]
          : stale.length > 0
            ? stale
            : [ok("The mirror is fresh and complete.")],
    };
  } catch (error) {
    const { code, message } = explain(error);
    const anew = `Run \`labbook stop\` and delete ${settings.home.cache}; it is made again from the log.`;
    const fault = code === "INTERNAL" && !settings.databaseUrl ? failed(message, anew) : failure(error);
    return {
      database: [code === "NOT_READY" ? warning(message, wait) : fault],
      freshness: [skipped("It needs the tables.")],
    };
  }
}

export async function checkEmbedder(settings: Settings): Promise<Finding[]> {
  if (!settings.embedder) return [skipped("None is set, so search goes by words alone.")];
  const { model, questions } = openEmbedder(settings);
  const [vector] = await questions(["labbook"], AbortSignal.timeout(settings.requestTimeout));
  return [ok(`${model} answers, with ${vector?.length} dimensions.`)];
}
