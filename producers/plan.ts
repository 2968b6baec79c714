/** What a sync was asked for, read against the ledger. */
import { LabbookError } from "../base/errors.ts";
import type { Settings } from "../base/settings.ts";
import { type ItemType, sigilOf } from "../gitlab/fields.ts";
import { type Ledger, mirroredProjects } from "./ledger/ledger.ts";
import { chooseInstance } from "./stages/identify.ts";
import type { Scope } from "./stages/scope.ts";
import { nameOf } from "./targets.ts";

export interface SyncRequest {
  /** As they were typed. */
  projects?: string[];
  groups?: string[];
  /** Fetch just these. One without a project belongs to the only mirrored one. */
  items?: { project: string | undefined; type: ItemType; iid: number }[];
  full?: boolean;
  /** Lists the differences. `check` leaves them, and `repair` mends them. */
  verify?: "check" | "repair";
  acceptIdentity?: boolean;
  acceptDeletions?: boolean;
  trigger?: string;
}

/** An item, with its project as GitLab's API takes it. */
export interface NamedItem {
  project: string;
  type: ItemType;
  iid: number;
}

export interface Plan {
  gitlabUrl: string;
  scope: Scope;
  chosen: NamedItem[];
  /** What was named, for the record of the run. */
  targets: string[];
}

function onlyProject(ledger: Ledger): string {
  const candidates = mirroredProjects(ledger).map(({ path }) => path);
  if (candidates.length === 1 && candidates[0]) return candidates[0];
  throw new LabbookError("USAGE", "--issue and --mr need a project.", {
    suggestion: "Name it: labbook sync group/project --issue 42.",
    candidates,
  });
}

/** It throws before anything is sent or written. */
export function readRequest(request: SyncRequest, settings: Settings, ledger: Ledger): Plan {
  const { projects = [], groups = [], items = [] } = request;
  const typed = [...projects, ...groups, ...items.flatMap(({ project }) => project ?? [])];
  const known = mirroredProjects(ledger).length + ledger.groups.length + ledger.wanted.length;
  if (typed.length + known === 0) {
    throw new LabbookError("USAGE", "Nothing is mirrored yet, and no project was named.", {
      suggestion: "Name a project, or a group with --group. labbook remembers it.",
      actions: ["labbook sync group/project"],
    });
  }
  const gitlabUrl = chooseInstance(settings, ledger, typed, request.acceptIdentity ?? false);
  const byRef = new Map<string, NamedItem>();
  for (const { project: typedProject, type, iid } of items) {
    const project = nameOf(typedProject ?? onlyProject(ledger), "project", gitlabUrl);
    byRef.set(project + sigilOf(type) + iid, { project, type, iid });
  }
  const chosen = [...byRef.values()];
  const scope: Scope = {
    projects: [
      ...projects.map((name) => nameOf(name, "project", gitlabUrl)),
      ...chosen.map(({ project }) => project),
    ],
    groups: groups.map((name) => nameOf(name, "group", gitlabUrl)),
  };
  const targets =
    chosen.length > 0 ? [...byRef.keys()] : [...scope.projects, ...scope.groups.map((name) => `${name}/*`)];
  return { gitlabUrl, scope, chosen, targets };
}
