import { existsSync } from "node:fs";
import { loadSettings } from "../../../base/settings.ts";
import { createTerminal } from "../../output/terminal.ts";
import { withReader } from "../../reader/connect.ts";

export interface Candidate {
  value: string;
  meaning: string;
}

/** By the placeholder of a flag or an argument: the query that lists its values, and their field. */
const SOURCES = new Map([
  ["project", { query: "projects", field: "path" }],
  ["projects", { query: "projects", field: "path" }],
  ["label", { query: "labels", field: "name" }],
  ["milestone", { query: "milestones", field: "title" }],
  ["path", { query: "paths", field: "path" }],
]);

const MAX_CANDIDATES = 1000;

/** The names in the mirror that may stand for a placeholder. `options` are those typed so far. */
export async function mirroredNames(
  placeholder: string,
  start: string,
  options: Record<string, unknown>,
): Promise<Candidate[]> {
  const source = SOURCES.get(placeholder.toLowerCase());
  if (!source) return [];
  const { query, field } = source;
  const settings = loadSettings(options);
  // A tab must not create a mirror.
  if (!settings.log && !existsSync(settings.home.log)) return [];
  const project = options.project ?? (options.all ? undefined : settings.defaultProject);
  const input = {
    limit: MAX_CANDIDATES,
    ...(query !== "projects" && { project }),
    ...(query === "paths" && start !== "" && { path: start }),
  };
  const terminal = createTerminal({
    stderr: process.stderr,
    live: false,
    quiet: true,
    now: () => new Date(),
  });
  const { data } = await withReader({ settings, terminal }, (engine) =>
    engine.ask({ query, input, waitMs: 0 }),
  );
  return (data as Record<string, string>[]).map((row) => ({ value: row[field] ?? "", meaning: "" }));
}
