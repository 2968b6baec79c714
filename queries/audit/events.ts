/** The log itself: its index, and one log event as it was recorded. */
import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import { EVENT_DATA } from "../../log/events.ts";
import { defineQuery } from "../definition.ts";
import { instant, itemType } from "../parts/items.ts";
import { directionInput, page, pageInputs } from "../parts/paging.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { refInput, resolveItem } from "../parts/ref.ts";
import { timeInputs, within } from "../parts/time.ts";
import { allOf, sql } from "../sql.ts";
import { positionsOf } from "./runs.ts";

const text = z.string().nullable();
const header = { position: z.int(), type: z.string(), run: z.int().nullable(), recorded_at: instant };

const FAILED = sql`e.error is not null or e.status >= 400`;

export const events = defineQuery({
  name: "events",
  summary: "List log events, the newest first",
  route: "/events",
  command: {
    name: "events",
    examples: ["labbook events --run 12 --failed", "labbook events --item group/project#42"],
  },
  input: z.object({
    run: z.int().optional().describe("Written by this run"),
    type: z.enum(Object.keys(EVENT_DATA)).optional().describe("Of this type"),
    project: projectInput,
    item: refInput.optional().describe("About this issue or merge request"),
    status: z.int().min(100).max(599).optional().describe("Fetches with this HTTP status"),
    failed: z.boolean().optional().describe("Fetches that got an error, or no reply"),
    ...timeInputs("Recorded"),
    direction: directionInput,
    ...pageInputs,
  }),
  output: z.array(
    z.object({
      ...header,
      kind: text.describe("What a fetch asked for"),
      project_id: z.int().nullable(),
      project_path: text,
      item_type: itemType.nullable(),
      iids: z.array(z.int()),
      method: text,
      path: text,
      status: z.int().nullable(),
      error: text,
      duration_ms: z.int().nullable(),
      unchanged: z
        .boolean()
        .describe("The body is not stored, because the log already held all that it said"),
    }),
  ),
  identifying: ["position"],
  minimal: ["type", "run", "recorded_at"],
  async run(input, context) {
    const { project, failed } = input;
    const item = input.item && (await resolveItem(context, { ref: input.item, project, include_gone: true }));
    const span = input.run !== undefined && (await positionsOf(context, input.run));
    return page(context, input, {
      name: "events",
      select: sql`e.position, e.type, e.run, e.recorded_at, e.kind, e.project_id,
        (select path from projects where id = e.project_id) as project_path, e.item_type,
        to_jsonb(e.iids) as iids, e.method, e.path, e.status, e.error, e.duration_ms, e.unchanged`,
      from: sql`events e`,
      where: allOf(
        span && sql`e.position between ${span.first} and ${span.last} and e.run = ${input.run}`,
        input.type && sql`e.type = ${input.type}`,
        inProject(sql`e.project_id`, item ? item.project_id : await projectIdOf(context, project)),
        item && sql`e.item_type = ${item.type} and e.iids @> array[${item.iid}::bigint]`,
        input.status && sql`e.status = ${input.status}`,
        failed !== undefined && (failed ? FAILED : sql`(${FAILED}) is not true`),
        within(sql`e.recorded_at`, input, context.now),
      ),
      keys: [[sql`e.position`, "bigint"]],
      direction: input.direction,
    });
  },
});

export const event = defineQuery({
  name: "event",
  summary: "Show one log event, with the reply that GitLab gave",
  route: "/events/{position}",
  command: { name: "events", argument: "position", examples: ["labbook events 812"] },
  input: z.object({ position: z.int().describe("The log position") }),
  output: z.object({
    ...header,
    hash: z.string(),
    body_digest: text,
    data: z.unknown().describe("What the event says; for a fetch, the request, status and headers"),
    body: z.unknown().describe("The reply, or null where none is stored"),
  }),
  identifying: ["position"],
  minimal: ["type", "run", "recorded_at"],
  async run({ position }, context) {
    const found = position >= 1 && position <= context.position ? await context.event(position) : undefined;
    if (!found) {
      throw new LabbookError("NOT_FOUND", `There is no log event at position ${position}.`, {
        suggestion:
          context.position > 0 ? `Positions run from 1 to ${context.position}.` : "The log is empty.",
        actions: ["labbook events"],
      });
    }
    const { type, run, recorded_at, hash, body_digest, data, body } = found;
    return {
      data: { position, type, run, recorded_at, hash, body_digest, data, body: JSON.parse(body ?? "null") },
    };
  },
});
