import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Home, makePrivateFolder } from "../../../base/home.ts";
import type { Invocation } from "../../shell/command.ts";
import { ago, fields } from "../../views/kit/index.ts";
import { fromBytes, readCrontab, toBytes, writeCrontab } from "./crontab.ts";
import { environmentFor } from "./environment.ts";
import { ERRORS_FILE, lineOf, markOf, program, scheduleOf } from "./line.ts";

/** A line that the user has commented out is theirs. */
const isLineOf = (home: Home) => (line: string) =>
  line.trimEnd().endsWith(markOf(home)) && !/^\s*#/.test(line);

const scheduleIn = (line: string) => /^\s*(@\w+|\S+(\s+\S+){4})/.exec(line)?.[1] ?? null;

export async function install({ settings, options, print }: Invocation): Promise<void> {
  const { home } = settings;
  const schedule = scheduleOf(String(options.every ?? "15min"));
  const { variables, warnings } = environmentFor(settings);
  const line = lineOf(schedule, home, variables);
  const before = readCrontab();
  // It keeps its place, because settings such as MAILTO hold for the lines below them.
  const at = before.findIndex(isLineOf(home));
  const others = before.filter((each) => !isLineOf(home)(each));
  makePrivateFolder(home.state);
  writeCrontab(others.toSpliced(at < 0 ? others.length : at, 0, toBytes(line)));
  await print(
    { data: { installed: true, schedule, line }, meta: { warnings } },
    (data) => `${at < 0 ? "Added to" : "Replaced in"} your crontab:\n${data.line}`,
  );
}

function lastRunOf(home: Home): { last_run_at: string | null; last_error: string | null } {
  const file = join(home.root, ERRORS_FILE);
  if (!existsSync(file)) return { last_run_at: null, last_error: null };
  const said = readFileSync(file, "utf8").trim().slice(0, 2000);
  const last_run_at = statSync(file).mtime.toISOString();
  try {
    const { message, suggestion } = JSON.parse(said).error;
    return { last_run_at, last_error: `${message} ${suggestion}`.trim() };
  } catch {
    return { last_run_at, last_error: said || null };
  }
}

export async function status({ settings: { home }, print }: Invocation): Promise<void> {
  const found = readCrontab().find(isLineOf(home));
  const line = found === undefined ? null : fromBytes(found);
  const data = { installed: line !== null, schedule: line && scheduleIn(line), line, ...lastRunOf(home) };
  const warnings =
    line && !line.includes(program())
      ? ["The line runs another Node.js or labbook than this one. `labbook cron install` renews it."]
      : [];
  await print({ data, meta: { warnings } }, (shown, screen) =>
    shown.installed
      ? fields(
          [
            ["Schedule", shown.schedule],
            ["Last run", ago(shown.last_run_at, screen) || "not yet"],
            ["Its error", shown.last_error && screen.style.red(shown.last_error)],
            ["Line", shown.line],
          ],
          screen,
        )
      : "Your crontab does not sync this mirror. `labbook cron install` makes it.",
  );
}

export async function uninstall({ settings: { home }, print }: Invocation): Promise<void> {
  const before = readCrontab();
  const removed = before.some(isLineOf(home));
  if (removed) writeCrontab(before.filter((each) => !isLineOf(home)(each)));
  rmSync(join(home.root, ERRORS_FILE), { force: true });
  await print({ data: { installed: false, removed } }, () =>
    removed ? "Removed this mirror's line from your crontab." : "Your crontab had no line for this mirror.",
  );
}
