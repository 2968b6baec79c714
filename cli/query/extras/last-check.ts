/** Keeps the cursors of `me`: for each log and user, one for all projects and one for each that was asked alone. */
import { join } from "node:path";
import { LabbookError } from "../../../base/errors.ts";
import { readIfPresent, replaceFile } from "../../../base/files.ts";
import { makePrivateFolder } from "../../../base/home.ts";
import type { Dashboard } from "../../../queries/people/me.ts";
import { namedFields } from "../../shell/flags.ts";
import type { QueryHooks, QueryRun } from "./index.ts";

const OTHER_SECTIONS = ["issues", "mrs", "reviews", "mentions", "todos", "activity"];

const fileOf = ({ invocation }: QueryRun) => join(invocation.settings.home.state, "last-check.json");

async function readCursors(run: QueryRun): Promise<Map<string, number>> {
  const saved = await readIfPresent(fileOf(run));
  try {
    const entries = Object.entries<number>(JSON.parse(saved?.toString() ?? "{}"));
    return new Map(entries.filter(([, position]) => Number.isSafeInteger(position) && position >= 0));
  } catch {
    run.invocation.terminal.warn(`${fileOf(run)} is damaged, so this is a first check.`);
    return new Map();
  }
}

function keysOf({ user, project_id, since_last_check }: Dashboard) {
  const all = `${since_last_check?.log_id} ${user}`;
  return { all, own: project_id === null ? all : `${all} ${project_id}` };
}

/** A cursor moves only past what was shown, of the present, from where it stood. */
function usesCursor({ invocation: { options }, input }: QueryRun): boolean {
  const isShown = input.since_last_check || !OTHER_SECTIONS.some((name) => input[name]);
  const isKept = namedFields(options)?.some((name) => ["since_last_check", "minimal"].includes(name)) ?? true;
  return Boolean(isShown) && isKept && options.after === undefined && options.snapshot === undefined;
}

export const hooks: QueryHooks = {
  async before(run) {
    const { resetCursor } = run.invocation.options;
    if (resetCursor && !usesCursor(run)) {
      throw new LabbookError(
        "USAGE",
        "--reset-cursor needs the section since the last check, of the present.",
        {
          suggestion: "Leave out --after, --snapshot, --fields and the flags of other sections.",
        },
      );
    }
    if (resetCursor || !usesCursor(run)) return;
    // Only the reader can say which log, user and project are meant.
    const noOthers = Object.fromEntries(OTHER_SECTIONS.map((name) => [name, false]));
    const { all, own } = keysOf((await run.ask({ ...noOthers, since_last_check: true })).data as Dashboard);
    const cursors = await readCursors(run);
    const positions = [all, own].flatMap((key) => cursors.get(key) ?? []);
    if (positions.length > 0) run.input.after = Math.max(...positions);
  },

  async after(answer, run) {
    const dashboard = answer.data as Dashboard;
    if (!usesCursor(run) || !dashboard.since_last_check) return;
    const { next_after } = dashboard.since_last_check;
    const { all, own } = keysOf(dashboard);
    const cursors = await readCursors(run);
    // A first check of one project is the starting point for the others too.
    if (!cursors.has(all)) cursors.set(all, next_after);
    cursors.set(own, next_after);
    makePrivateFolder(run.invocation.settings.home.state);
    await replaceFile(fileOf(run), `${JSON.stringify(Object.fromEntries(cursors))}\n`);
  },
};
