/** Reads labels, milestones and todos. */
import { openSweepEvery } from "../due.ts";
import { fetchListing } from "../fetch/request.ts";
import type { Failure } from "../http/client.ts";
import { accountKey } from "../ledger/known-replies.ts";
import type { CatalogRecord, ProjectRecord } from "../ledger/ledger.ts";
import type { Run } from "../run.ts";

export const CATALOG_KINDS = ["labels", "milestones"] as const;

const PARAMETERS = { labels: {}, milestones: { include_ancestors: "true" }, todos: {} };

async function readCatalog(run: Run, kind: keyof typeof PARAMETERS, project?: ProjectRecord): Promise<void> {
  const subject = { kind, project_id: project?.id };
  const path = project ? `projects/${project.id}/${kind}` : kind;
  const outcome = await fetchListing(run, subject, path, {
    parameters: PARAMETERS[kind],
    paging: "shifting",
  });
  const about = { kind, ...(project && { project }) };
  if (outcome.ok) {
    const cause = "an entry cannot be read; see labbook dead-letters";
    if (!run.ledger.replies[accountKey(subject)]) run.obstacles.add({ ...about, code: "UNREADABLE", cause });
  } else run.obstacles.add({ ...about, ...whyNot(outcome) });
}

function whyNot({ status, cause }: Failure) {
  if (status === 401) return { cause: "GitLab shows these only to a user; set GITLAB_TOKEN" };
  return { cause, code: status === 403 || status === 404 ? undefined : ("FETCH_FAILED" as const) };
}

/** A project's catalogs are read when one of its items has changed, and otherwise as often as open items are swept. */
export async function readCatalogs(run: Run, projects: ProjectRecord[], full: boolean): Promise<void> {
  const { skip } = run.settings;
  const oldest = run.now() - openSweepEvery(run.settings);
  const isDue = (known: CatalogRecord | undefined) => full || !known || known.due || known.readAt <= oldest;
  const tasks = projects.flatMap((project) =>
    CATALOG_KINDS.filter((kind) => isDue(project[kind])).map((kind) => () => readCatalog(run, kind, project)),
  );
  if (!skip.includes("todos")) {
    if (run.hasToken) tasks.push(() => readCatalog(run, "todos"));
    else run.obstacles.add({ kind: "todos", cause: "there are none without a token" });
  }
  await run.each(tasks, (task) => task());
}
