/** What a run could not fetch, and why: one entry for each project and kind. */
import type { Problem } from "../log/events.ts";

export interface Obstacle {
  /** A project that GitLab has not named has no id. */
  project?: { id?: number; path: string };
  /** A kind of the coverage report, `project` or `group`. */
  kind: string;
  cause: string;
  /** Why the sync counts as partly done. Without one, GitLab has nothing to give, and it is a warning. */
  code?: "NOT_FOUND" | "FETCH_FAILED" | "UNREADABLE" | "ACCESS_LOST" | undefined;
  /** The item, as `#1` or `!1`. */
  item?: string;
}

const NAMED_ITEMS = 5;

function sentenceOf({ project, kind, cause }: Obstacle, items: string[]): string {
  const more = items.length > NAMED_ITEMS ? ` and ${items.length - NAMED_ITEMS} more` : "";
  const which = items.length > 0 ? ` of ${items.slice(0, NAMED_ITEMS).join(", ")}${more}` : "";
  const what = kind === "project" || kind === "group" ? undefined : kind.replaceAll("_", " ") + which;
  return `${[project?.path, what].filter(Boolean).join(", ")}: ${cause}.`;
}

export function createObstacles() {
  const met = new Map<string, { obstacle: Obstacle; items: string[] }>();
  const keyOf = (project: number | string | undefined, kind: string) => `${project ?? ""} ${kind}`;

  return {
    add(obstacle: Obstacle): void {
      const key = keyOf(obstacle.project?.id ?? obstacle.project?.path, obstacle.kind);
      const entry = met.get(key) ?? { obstacle, items: [] };
      if (obstacle.code && !entry.obstacle.code) entry.obstacle = obstacle;
      if (obstacle.item && entry.items.length < 1000) entry.items.push(obstacle.item);
      met.set(key, entry);
    },
    causeOf: (projectId: number | undefined, kind: string): string | undefined =>
      met.get(keyOf(projectId, kind))?.obstacle.cause,
    /** Whether a part of the item, named as `#1` or `!1`, failed. */
    hasFailed: (projectId: number | undefined, item: string): boolean =>
      [...met.values()].some(
        ({ obstacle, items }) => obstacle.code && obstacle.project?.id === projectId && items.includes(item),
      ),
    problems: (): Problem[] =>
      [...met.values()].flatMap(({ obstacle, items }) => {
        const { code, kind, project } = obstacle;
        const message = sentenceOf(obstacle, items);
        return code ? [{ code, message, kind, ...(project && { project: project.path }) }] : [];
      }),
    warnings: (): string[] =>
      [...met.values()].flatMap(({ obstacle, items }) =>
        obstacle.code ? [] : [sentenceOf(obstacle, items)],
      ),
  };
}
