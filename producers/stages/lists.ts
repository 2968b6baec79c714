/** Lists what has changed in each project. */
import { collectionOf, ITEM_TYPES } from "../../gitlab/fields.ts";
import type { Walk } from "../../log/events.ts";
import { type WalkOptions, walk } from "../fetch/walk.ts";
import type { Failure } from "../http/client.ts";
import type { ProjectRecord } from "../ledger/ledger.ts";
import type { Collection, Run } from "../run.ts";

export const collectionsOf = (project: ProjectRecord): Collection[] =>
  ITEM_TYPES.map((type) => ({ project, type, list: project.lists[type] }));

export function reportUnlisted(run: Run, { project, type }: Collection, { status, cause }: Failure): false {
  const about = { project, kind: collectionOf(type) };
  run.obstacles.add(
    status === 403 || status === 401
      ? { ...about, cause: `the feature is off, or closed to this user (${cause})` }
      : { ...about, cause, code: "FETCH_FAILED" },
  );
  return false;
}

/** Returns whether GitLab answered. If it did not, the run says why. */
export async function walkOrReport(
  run: Run,
  collection: Collection,
  scope: Walk["scope"],
  options?: WalkOptions,
): Promise<boolean> {
  const failure = await walk(run, collection, scope, options);
  return !failure || reportUnlisted(run, collection, failure);
}

/** Returns the collections that GitLab lists. Nothing more is asked about the others. */
export async function listItems(run: Run, projects: ProjectRecord[], full: boolean): Promise<Collection[]> {
  const listed: Collection[] = [];
  await run.each(projects.flatMap(collectionsOf), async (collection) => {
    const { project, type, list } = collection;
    if (project.disabled.includes(type)) {
      return run.obstacles.add({
        project,
        kind: collectionOf(type),
        cause: "the feature is off in this project",
      });
    }
    // What an unfinished pass saw is old by now, so a new one follows it.
    const isUpToDate =
      (!list.walks.changed || (await walkOrReport(run, collection, "changed"))) &&
      (await walkOrReport(run, collection, full ? "all" : "changed", { restart: true }));
    if (isUpToDate || run.walked.get(list)?.entries) listed.push(collection);
  });
  return listed;
}
