/** One log, one GitLab, one viewer: a weaker token would look like mass deletion. */
import { LabbookError } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import { user } from "../../gitlab/fields.ts";
import { fetchObject } from "../fetch/request.ts";
import { tokenRefused, unreachable } from "../http/verdict.ts";
import { type Ledger, mirroredProjects } from "../ledger/ledger.ts";
import type { Run } from "../run.ts";
import { instanceNamedBy } from "../targets.ts";

const isInUse = (ledger: Ledger) => mirroredProjects(ledger).length > 0 || ledger.groups.length > 0;

const changed = (what: string, fix: string) =>
  new LabbookError("SETTINGS", what, {
    suggestion: `${fix} If the change is meant, sync with --accept-identity: what can no longer be seen then counts as deleted.`,
  });

/** The GitLab to ask: the configured one, else the log's, else that of a URL among the names. */
export function chooseInstance(settings: Settings, ledger: Ledger, names: string[], accept: boolean): string {
  const recorded = isInUse(ledger) ? ledger.gitlabUrl : null;
  const url = settings.gitlabUrl ?? recorded ?? instanceNamedBy(names);
  if (!url) {
    throw new LabbookError("SETTINGS", "No GitLab is set.", {
      suggestion: "Set GITLAB_URL, or name the project by its URL.",
      actions: ["labbook init"],
    });
  }
  if (recorded && url !== recorded && !accept) {
    throw changed(
      `This log mirrors ${recorded}, and GITLAB_URL is ${url}.`,
      "Use another LABBOOK_HOME for another GitLab.",
    );
  }
  return url;
}

async function fetchViewer(run: Run): Promise<{ id: number; username: string }> {
  const outcome = await fetchObject(run, { kind: "user" }, "user");
  if (!outcome.ok) throw (outcome.status === 403 ? tokenRefused : unreachable)(run.gitlabUrl, outcome.cause);
  const viewer = user.safeParse(outcome.body.json).data;
  if (!viewer) throw unreachable(run.gitlabUrl, "its reply to /user names no user");
  return { id: viewer.id, username: viewer.username };
}

/** Null is no token. */
export function checkViewer(ledger: Ledger, viewer: Ledger["viewer"]): void {
  const known = isInUse(ledger) ? ledger.viewer : null;
  if (known && viewer?.id !== known.id) {
    const now = viewer ? `this one is ${viewer.username}'s` : "no token is set";
    throw changed(
      `This log was synced with ${known.username}'s token, and ${now}.`,
      `Set GITLAB_TOKEN to a token of ${known.username}.`,
    );
  }
}

export async function identify(run: Run, accept: boolean): Promise<void> {
  const viewer = run.hasToken ? await fetchViewer(run) : null;
  if (!accept) checkViewer(run.ledger, viewer);
  await run.recorder.event("run_identified", { gitlab_url: run.gitlabUrl, viewer });
}
