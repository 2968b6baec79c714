import { z } from "zod";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { edgesOf } from "../parts/edges.ts";
import {
  FROM_ITEMS,
  ISSUE_FIELDS,
  type IssueRow,
  issueRow,
  MERGE_REQUEST_FIELDS,
  type MergeRequestRow,
  mergeRequestRow,
} from "../parts/items.ts";
import { page, type SortKey } from "../parts/paging.ts";
import { commentIsAt, PATH_FORMS, type ResolvedPath } from "../parts/path.ts";
import { inProject } from "../parts/project.ts";
import { thread } from "../parts/threads.ts";
import { within } from "../parts/time.ts";
import { commentsOnPath, DATED_AT, touchesPath } from "../parts/touches.ts";
import { allOf, sql } from "../sql.ts";
import {
  changeFields,
  distanceTo,
  fileChange,
  fileInputs,
  findFile,
  namedFile,
  threadsOn,
} from "./file-parts.ts";

/** A thread at most this many lines away brings its merge request forward. */
const NEAR = 10;

/** As editors, compilers and GitLab's URLs write a place: `:12`, `:12:5`, `:12-18`, `#L12`. */
const WITH_LINE = /^(.+?)(?::|#L)(\d+)(?:[-:]L?\d+)?:?$/s;

const reason = issueRow.extend({
  relation: z
    .enum(["closes", "mentioned"])
    .describe("The merge request closes it, or one mentions the other"),
});

const output = namedFile.extend({
  line: z.int().nullable(),
  chains: z.array(
    z.object({
      merge_request: mergeRequestRow,
      ...fileChange.shape,
      issues: z.array(reason),
      discussions: z.array(thread),
    }),
  ),
});

export type Trace = z.infer<typeof output>;

async function issuesBehind(context: Context, mergeRequests: MergeRequestRow[]) {
  const edges = (await edgesOf(context, mergeRequests)).flatMap((edge) => {
    if (!edge.resolved || edge.source_type === edge.target_type) return [];
    const [mergeRequest, issue] =
      edge.target_type === "issue" ? [edge.source_id, edge.target_id] : [edge.target_id, edge.source_id];
    return { mergeRequest, issue, closes: edge.type === "closes" };
  });
  const issues = await context.rows<IssueRow>(sql`
    select ${ISSUE_FIELDS} from ${FROM_ITEMS}
    where i.type = 'issue' and i.id = any(${edges.map(({ issue }) => issue)}::bigint[])
    order by i.state <> 'closed', i.created_at, i.id`);
  return (id: number): z.infer<typeof reason>[] => {
    const own = edges.filter(({ mergeRequest }) => mergeRequest === id);
    const closed = new Set(own.filter(({ closes }) => closes).map(({ issue }) => issue));
    const mentioned = new Set(own.map(({ issue }) => issue).filter((issue) => !closed.has(issue)));
    return [
      ...issues
        .filter((each) => closed.has(each.id))
        .map((each) => ({ ...each, relation: "closes" as const })),
      ...issues
        .filter((each) => mentioned.has(each.id))
        .map((each) => ({ ...each, relation: "mentioned" as const })),
    ];
  };
}

/** Highest for the merge request with a thread nearest to the line, and 0 for one with none near it. */
const nearness = (path: ResolvedPath, line: number): SortKey => [
  sql`case when i.id in (select n.item_id from notes n where ${commentsOnPath(sql`n`, path)}) then (
    select greatest(0, ${NEAR + 1}::bigint - min(${distanceTo(line)})) from discussions d
    where d.item_type = i.type and d.item_id = i.id and ${commentIsAt(sql`d`, path)}) else 0 end`,
  "bigint",
];

export const trace = defineQuery({
  name: "trace",
  summary: "Show why a file is as it is: its merge requests, their issues and the review threads",
  route: "/trace",
  command: {
    name: "trace",
    argument: "path",
    examples: ["labbook trace src/auth/login.ts", "labbook trace login.ts:42"],
  },
  input: z.object({
    path: z.string().describe(`The path of ${PATH_FORMS}. With :LINE, the threads near that line come first`),
    ...fileInputs,
  }),
  output,
  identifying: ["path"],
  async run(input, context) {
    const [, typed = input.path, digits] = WITH_LINE.exec(input.path.trim()) ?? [];
    const line = digits === undefined ? undefined : Math.min(Number(digits), Number.MAX_SAFE_INTEGER);
    const { projectId, path, names } = await findFile(context, typed, input);
    await warnOfCoverage(context, ["discussions", "closes"], projectId);
    const found = await page<MergeRequestRow & z.infer<typeof fileChange>>(context, input, {
      name: `trace ${line ?? ""}`,
      select: sql`${MERGE_REQUEST_FIELDS}, ${changeFields(path)}`,
      from: FROM_ITEMS,
      where: allOf(
        touchesPath(path),
        inProject(sql`i.project_id`, projectId),
        within(DATED_AT, input, context.now),
      ),
      keys: [
        ...(line === undefined ? [] : [nearness(path, line)]),
        [DATED_AT, "timestamptz"],
        [sql`i.id`, "bigint"],
      ],
      direction: "desc",
    });
    const issuesOf = await issuesBehind(context, found.data);
    const threadsOf = await threadsOn(context, path, found.data, line);
    const chains = found.data.map(({ change, file_count, files, ...merge_request }) => ({
      merge_request,
      change,
      file_count,
      files,
      issues: issuesOf(merge_request.id),
      discussions: threadsOf(merge_request.ref),
    }));
    return { ...found, data: { ...names, line: line ?? null, chains } };
  },
});
