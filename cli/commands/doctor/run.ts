import { LabbookError, toErrorBody } from "../../../base/errors.ts";
import { inspectSettings } from "../../../base/settings.ts";
import { emptyLedger } from "../../../producers/ledger/ledger.ts";
import { loadLedger } from "../../../producers/ledger/load.ts";
import type { Tone } from "../../output/screen.ts";
import type { Invocation, View } from "../../shell/command.ts";
import { withLog } from "../../shell/with-log.ts";
import { fields, lines, pad } from "../../views/kit/index.ts";
import { type Check, type Examine, failure, skipped } from "./findings.ts";
import { examineGitLab } from "./gitlab.ts";
import { checkDisk, checkEmbedder, checkLog, checkSettings, checkTables } from "./local.ts";

const TONES: Record<Check["status"], Tone> = {
  ok: "green",
  warning: "yellow",
  failed: "red",
  skipped: "dim",
};

const view: View<Check[]> = (checks, screen) =>
  fields(
    checks.map(({ check, status, message, fix }) => [
      pad(screen.style[TONES[status]](status), "skipped  ".length) + check,
      lines(message, fix && `${screen.style.bold("Fix:")} ${fix}`),
    ]),
    screen,
  );

export async function run({ options, terminal, print }: Invocation): Promise<void> {
  const { settings, faults } = inspectSettings(options);
  const checks: Check[] = [];
  const examine: Examine = async (check, work) => {
    terminal.progress(`Checking: ${check}`);
    const findings = await (async () => work())().catch((error) => [failure(error)]);
    checks.push(...findings.map((finding) => ({ check, ...finding })));
    return findings.every(({ status }) => status !== "failed");
  };

  const hasSettings = await examine("settings", () => checkSettings(settings.home, faults));
  const hasDisk = await examine("disk", () => checkDisk(settings.home));
  let ledger = emptyLedger();
  const hasLog = await examine("log", () =>
    withLog(settings, async (log) => {
      ledger = await loadLedger(log, settings.home.cache);
      return checkLog(log);
    }),
  );
  await examineGitLab(settings, ledger, examine);

  // A reader would start on the wrong database with faulty settings, and it writes to the disk.
  const unready = [skipped("The settings, disk and log checks must pass first.")];
  terminal.progress("Checking: database");
  const tables = hasSettings && hasDisk && hasLog ? await checkTables(settings, terminal) : undefined;
  await examine("database", () => tables?.database ?? unready);
  await examine("freshness", () => tables?.freshness ?? unready);
  await examine("embedder", () => checkEmbedder(settings));

  const failures = checks.filter(({ status }) => status === "failed");
  const names = [...new Set(failures.map(({ check }) => check))].join(", ");
  const error = new LabbookError("CHECK_FAILED", `Failed: ${names}.`, {
    suggestion: "The report has the fix for each.",
  });
  await print({ data: checks, ...(names && { error: toErrorBody(error) }) }, view);
}
