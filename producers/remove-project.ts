import { LabbookError } from "../base/errors.ts";
import { type Ledger, mirroredProjects, projectNamed } from "./ledger/ledger.ts";
import { BARE_ENDING, type WritingOptions, withWriter } from "./writing.ts";

interface RemovalReport {
  /** Null for a name that a sync was given and has never found. */
  id: number | null;
  path: string;
  issues: number;
  merge_requests: number;
  position: number;
}

const notMirrored = (name: string, ledger: Ledger) =>
  new LabbookError("NOT_FOUND", `No mirrored project matches ${JSON.stringify(name)}.`, {
    suggestion: "Name it by its path or id.",
    actions: ["labbook projects"],
    candidates: [...mirroredProjects(ledger).map(({ path }) => path), ...ledger.wanted].slice(0, 20),
  });

/** Stops syncing the project with this id or whole path, and takes it out of the read models. */
export function removeProject(
  name: string,
  options: Pick<WritingOptions, "log" | "settings" | "notice">,
): Promise<RemovalReport> {
  return withWriter({ ...options, command: "projects remove" }, async ({ ledger, begin }) => {
    const known = projectNamed(ledger, name);
    const project = known?.mirrored ? known : undefined;
    const names = [name, project?.path].map((each) => each?.toLowerCase());
    const wanted = ledger.wanted.filter((each) => !names.includes(each.toLowerCase()));
    const wasWanted = wanted.length < ledger.wanted.length;
    if (!project && !wasWanted) throw notMirrored(name, ledger);

    const path = project?.path ?? name;
    const recorder = await begin({ trigger: "cli", targets: [path], gitlab_url: ledger.gitlabUrl ?? "" });
    if (wasWanted) await recorder.event("scope_changed", { added: [], groups: ledger.groups, wanted });
    if (project) await recorder.event("project_removed", { project_id: project.id });
    const { position } = ledger.head;
    await recorder.event("run_finished", { ...BARE_ENDING, status: "succeeded" });
    return {
      id: project?.id ?? null,
      path,
      issues: project ? project.lists.issue.items.summary().count : 0,
      merge_requests: project ? project.lists.merge_request.items.summary().count : 0,
      position,
    };
  });
}
