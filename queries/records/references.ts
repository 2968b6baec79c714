import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import { defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { referenceRow, referenceType, toReferenceRow } from "../parts/edges.ts";
import { countRows, pageInputs, readCursor, writeCursor } from "../parts/paging.ts";
import { projectIdOf, projectInput } from "../parts/project.ts";
import { refInput } from "../parts/ref.ts";
import { allOf, sql } from "../sql.ts";
import { findStart } from "./reference-start.ts";
import { around, compare, onward, type Place, referencesIn, START } from "./reference-walks.ts";

export const references = defineQuery({
  name: "references",
  summary: "List which items close, mention, block or relate to which",
  route: "/references",
  command: {
    name: "refs",
    argument: "ref",
    examples: ["labbook refs group/project#42 --depth 2", "labbook refs --type closes -p project"],
  },
  input: z.object({
    ref: refInput.optional().describe("Only references to and from this issue or merge request"),
    depth: z.int().min(1).max(10).default(1).describe("How many references to follow from that item"),
    project: projectInput,
    type: z.array(referenceType).optional().describe("Of any of these types"),
    resolved: z.boolean().optional().describe("Both ends are in the mirror"),
    ...pageInputs,
  }),
  output: z.array(referenceRow),
  identifying: ["source", "target", "type"],
  minimal: ["resolved"],
  async run(input, context) {
    const { ref, cursor, limit } = input;
    if (ref === undefined && input.depth > 1) {
      throw new LabbookError("USAGE", "A depth needs an item to start from.", {
        suggestion: "Name one, such as group/project#42, or leave the depth out to list all references.",
      });
    }
    const start = ref === undefined ? undefined : await findStart(context, { ...input, ref });
    const projectId = start ? start.projectId : await projectIdOf(context, input.project);
    const order = start ? "references around" : "references";
    const after = cursor ? (readCursor(cursor, order, ["bigint", "bigint", "text"]) as Place) : START;
    await warnOfCoverage(context, ["discussions", "links", "closes"], projectId);

    const found = await (start
      ? around(context, start, input)
      : onward(context, { ...input, projectId }, after));
    const rest = found
      .filter(({ place }) => compare(place, after) > 0)
      .sort((a, b) => compare(a.place, b.place));
    const last = rest.length > limit ? rest[limit - 1] : undefined;
    const result = {
      data: rest.slice(0, limit).map(({ edge }) => toReferenceRow(edge)),
      next_cursor: last ? writeCursor(order, last.place) : null,
    };
    if (!input.total) return result;
    if (start || (!last && !cursor)) return { ...result, total: found.length };
    const wanted = allOf(
      input.type?.length && sql`type = any(${input.type}::text[])`,
      input.resolved !== undefined && sql`resolved = ${input.resolved}::boolean`,
    );
    return { ...result, total: await countRows(context, sql`${referencesIn(projectId)} edges`, wanted) };
  },
});
