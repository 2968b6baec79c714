/** The one tool that reaches GitLab. What it may fetch, and what it tells, go by what the caller can see. */
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { explain, LabbookError } from "../../base/errors.ts";
import type { ItemType } from "../../gitlab/fields.ts";
import type { Access } from "../../queries/access/tokens.ts";
import type { RawInput } from "../../queries/input.ts";
import { projectInput } from "../../queries/parts/project.ts";
import { parseRef, refInput } from "../../queries/parts/ref.ts";
import type { Ask } from "../context.ts";
import { parseArguments } from "./arguments.ts";
import type { ToolAnswer } from "./bounded.ts";

export interface ItemAddress {
  project_id: number;
  type: ItemType;
  iid: number;
}

/** Fetches one item from GitLab, waits for the tables, and says what became of it. */
export type Refresh = (item: ItemAddress) => Promise<string>;

export interface Caller {
  ask: Ask;
  /** Undefined for the local user. */
  access: Access | undefined;
  /** Undefined where there is no GitLab token. */
  refresh: Refresh | undefined;
}

export const refreshInput = z.strictObject({ ref: refInput, project: projectInput });

async function locate(
  input: z.output<typeof refreshInput>,
  ask: Ask,
  seesHidden: boolean,
): Promise<ItemAddress> {
  try {
    return (await ask("explain", { ...input, limit: 1, include_gone: seesHidden })).data as ItemAddress;
  } catch (error) {
    // To anyone else, an item that is not mirrored yet must look like a confidential one.
    const { type, iid, project = input.project } = parseRef(input.ref) ?? {};
    if (!seesHidden || explain(error).code !== "NOT_FOUND" || !type || !iid) throw error;
    const [only, other] = (await ask("projects", { project, limit: 2 })).data as { id: number }[];
    if (!only || other) throw error;
    return { project_id: only.id, type, iid };
  }
}

export async function refreshItem(given: RawInput, { ask, access, refresh }: Caller): Promise<ToolAnswer> {
  const input = parseArguments(refreshInput, given);
  if (!refresh) {
    throw new LabbookError("SETTINGS", "This server has no GitLab token, so it cannot refresh an item.", {
      suggestion:
        "Start it with GITLAB_TOKEN or the tokenCommand setting. The status tool says how fresh the mirror is.",
    });
  }
  const seesHidden = access?.admin ?? true;
  const { project_id, type, iid } = await locate(input, ask, seesHidden);
  const detail = () => ask(type, { ref: String(iid), project: String(project_id), include_gone: seesHidden });

  const before = seesHidden ? undefined : await detail();
  const outcome = await refresh({ project_id, type, iid });
  const after = await detail();
  // The sync's own word would give away an internal note.
  const result = !before ? outcome : isDeepStrictEqual(before.data, after.data) ? "unchanged" : "changed";
  const { ref, title, state, updated_at } = after.data as Record<string, string>;
  return {
    summary: `${ref} was fetched from GitLab: ${result}. The ${type} tool shows it.`,
    ok: true,
    data: { ref, result, title, state, updated_at },
    meta: { ...after.meta, cuts: [] },
  };
}
