import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import { nearest } from "../../base/nearest.ts";
import type { Context } from "../definition.ts";
import { type Sql, sql } from "../sql.ts";

export interface Project {
  id: number;
  path: string;
}

export const projectInput = z
  .string()
  .optional()
  .describe("A project's id, path, former path, or an unambiguous part of its path");

export const MAX_CANDIDATES = 20;

/** The path below the instance, for a URL on the mirrored GitLab. */
async function pathInUrl(context: Context, typed: string): Promise<string> {
  const bare = (url: string) => url.toLowerCase().replace(/^https?:\/\//, "");
  const bases = await context.rows<{ url: string }>(sql`
    select gitlab_url as url from mirror
    union select left(web_url, -length(path) - 1) from projects where web_url is not null`);
  const [base] = bases
    .map(({ url }) => `${bare(url)}/`)
    .filter((each) => bare(typed).startsWith(each))
    .sort((a, b) => b.length - a.length);
  if (base) return bare(typed).slice(base.length).split("/-/")[0] ?? "";
  throw new LabbookError("NOT_FOUND", `${typed} is not on the GitLab that is mirrored here.`, {
    suggestion: "Name the project by its path, as `labbook projects` lists it.",
    actions: ["labbook projects"],
  });
}

async function notFound(context: Context, typed: string): Promise<LabbookError> {
  const rows = await context.rows<Project>(sql`select id, path from projects where mirrored order by path`);
  const paths = rows.map(({ path }) => path);
  const near = paths.filter(
    (path) => nearest(typed, [path, path.slice(path.lastIndexOf("/") + 1)]).length > 0,
  );
  const known = near[0] ? `Did you mean ${near[0]}?` : "List the mirrored projects, or sync this one.";
  return new LabbookError("NOT_FOUND", `No mirrored project matches ${JSON.stringify(typed)}.`, {
    suggestion: paths.length > 0 ? known : "Nothing is mirrored yet. Sync a project first.",
    actions: ["labbook projects", "labbook sync GROUP/PROJECT"],
    candidates: (near.length > 0 ? near : paths).slice(0, MAX_CANDIDATES),
  });
}

/** The mirrored project that the text names: by id, path or former path, then by ending, then by any part. */
export async function resolveProject(context: Context, typed: string): Promise<Project> {
  const isUrl = /^https?:\/\//i.test(typed.trim());
  const written = isUrl ? await pathInUrl(context, typed.trim()) : typed.trim().toLowerCase();
  const text = written.replace(/^\/|\/$/g, "").replace(/\.git$/, "");
  const isId = /^\d+$/.test(text);
  const rows = await context.lookUp<Project & { rank: number }>(sql`
    select * from (
      select p.id, p.path, case
        when p.id::text = ${text} or lower(p.path) = ${text} then 1
        when p.id in (select project_id from project_paths where path = ${text}) then 2
        when ${isUrl || text === ""} then null
        when right(lower(p.path), length(${text}) + 1) = '/' || ${text} then 3
        when not ${isId} and strpos(lower(p.path), ${text}) > 0 then 4
      end as rank
      from projects p where p.mirrored
    ) ranked
    where rank is not null
    order by rank, path collate "C"
    limit ${MAX_CANDIDATES}`);
  const [best, ...others] = rows.filter(({ rank }) => rank === rows[0]?.rank);
  if (!best) throw await notFound(context, typed);
  if (others.length === 0) return { id: best.id, path: best.path };
  throw new LabbookError("AMBIGUOUS", `Several projects match ${JSON.stringify(typed)}.`, {
    suggestion: `Give more of the path, such as ${best.path}.`,
    candidates: [best, ...others].map(({ path }) => path),
  });
}

/** The id of the project that an optional `project` input names. */
export const projectIdOf = async (
  context: Context,
  typed: string | undefined,
): Promise<number | undefined> =>
  typed === undefined ? undefined : (await resolveProject(context, typed)).id;

/** The condition that a column holds this project's id. With none given, any will do. */
export const inProject = (column: Sql, projectId: number | undefined): Sql =>
  projectId === undefined ? sql`true` : sql`${column} = ${projectId}::bigint`;
