/** Turning a typed path into the files that it means, under all their names. */
import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import type { Context } from "../definition.ts";
import { joined, type Sql, sql } from "../sql.ts";
import { warnOfCoverage } from "./coverage.ts";
import { inProject, MAX_CANDIDATES } from "./project.ts";
import { followRenames, type Rename } from "./renames.ts";

export const PATH_FORMS = "a file, a folder, or the ending of a file's path";

export const followRenamesInput = z
  .boolean()
  .default(true)
  .describe("Count a file's earlier and later names as the same file");

export interface ResolvedPath {
  /** With `unknown`, no merge request or diff comment names it. A warning has said so. */
  kind: "file" | "folder" | "unknown";
  /** A folder's ends in a slash, except the root's, which is empty. */
  path: string;
  /** The renames that lead to and from the file, oldest first. */
  renames: Rename[];
}

export interface PathOptions {
  projectId?: number | undefined;
  followRenames?: boolean | undefined;
}

type Test = (column: Sql) => Sql;

// Both are worded as the partial indexes on `old_path` are.
const inFile = (f: Sql, test: Test) =>
  sql`(${test(sql`${f}.new_path`)} or (${f}.change = 'renamed' and ${test(sql`${f}.old_path`)}))`;
const inDiff = (n: Sql, test: Test) =>
  sql`(${test(sql`${n}.new_path`)} or (${n}.old_path is distinct from ${n}.new_path and ${test(sql`${n}.old_path`)}))`;

/** Where paths are named, each with the condition of its partial index. */
export const PATH_COLUMNS = [
  { table: sql`files`, column: sql`new_path`, only: sql`true`, isOfNote: false },
  { table: sql`files`, column: sql`old_path`, only: sql`change = 'renamed'`, isOfNote: false },
  { table: sql`notes`, column: sql`new_path`, only: sql`new_path is not null`, isOfNote: true },
  { table: sql`notes`, column: sql`old_path`, only: sql`old_path is distinct from new_path`, isOfNote: true },
];

export function testFor({ kind, path, renames }: ResolvedPath, projectColumn: Sql): Test {
  if (kind === "folder") return (column) => sql`starts_with(${column}, ${path})`;
  if (renames.length === 0) return (column) => sql`${column} = ${path}`;
  const names = renames.flatMap((each) => [each.old_path, each.new_path]);
  const owned = renames.flatMap((each) =>
    [each.old_path, each.new_path].map((name) => `${each.project_id} ${name}`),
  );
  return (column) => sql`(${column} = any(${[...new Set([path, ...names])]}::text[])
    and (${column} = ${path} or ${projectColumn} || ' ' || ${column} = any(${owned}::text[])))`;
}

/** The condition that a row of `files`, by its alias, is a change to the path. */
export const fileIsAt = (alias: Sql, path: ResolvedPath): Sql =>
  inFile(alias, testFor(path, sql`${alias}.project_id`));

/** The condition that a row of `notes` or `discussions`, by its alias, is a diff comment on the path. */
export const commentIsAt = (alias: Sql, path: ResolvedPath): Sql =>
  inDiff(alias, testFor(path, sql`${alias}.project_id`));

function tidy(typed: string): { path: string; isFolder: boolean } {
  const segments = typed.trim().split(/[\\/]/);
  const path = segments.filter((each) => each !== "" && each !== ".").join("/");
  return { path, isFolder: path === "" || segments.at(-1) === "" };
}

async function knownPaths(context: Context, test: Test, { projectId }: PathOptions, limit: number) {
  const selects = PATH_COLUMNS.map(
    ({ table, column, only }) => sql`(
      select ${limit > 1 ? sql`distinct` : sql``} ${column} as path from ${table}
      where ${only} and ${test(column)} and ${inProject(sql`project_id`, projectId)}
      limit ${limit})`,
  );
  const rows = await context.rows<{ path: string }>(joined(selects, " union "));
  return rows.map(({ path }) => path).sort();
}

/** The newest name, if the paths are all names of one file. */
async function oneFile(context: Context, typed: string, paths: string[], options: PathOptions) {
  const [first = "", ...others] = paths;
  if (others.length === 0) return first;
  const renames = await followRenames(context, first, options.projectId);
  const names = renames.flatMap((each) => [each.old_path, each.new_path]);
  if (others.every((path) => names.includes(path))) {
    return names.findLast((name) => options.followRenames !== false || paths.includes(name)) ?? first;
  }
  throw new LabbookError("AMBIGUOUS", `Several files end in ${JSON.stringify(typed)}.`, {
    suggestion: `Give more of the path, such as ${first}.`,
    candidates: paths.slice(0, MAX_CANDIDATES),
  });
}

/** Tries the exact path, then a folder, then an ending. */
export async function resolvePath(
  context: Context,
  typed: string,
  options: PathOptions = {},
): Promise<ResolvedPath> {
  const { path, isFolder } = tidy(typed);
  const known = (test: Test, limit = 1) => knownPaths(context, test, options, limit);
  const file = async (name: string): Promise<ResolvedPath> => ({
    kind: "file",
    path: name,
    renames: options.followRenames === false ? [] : await followRenames(context, name, options.projectId),
  });
  await warnOfCoverage(context, ["files"], options.projectId);

  if (!isFolder && (await known((column) => sql`${column} = ${path}`)).length > 0) return file(path);
  const folder = path && `${path}/`;
  if ((await known((column) => sql`starts_with(${column}, ${folder})`)).length > 0) {
    return { kind: "folder", path: folder, renames: [] };
  }
  const endsInPath: Test = (column) => sql`starts_with(reverse(${column}), reverse(${`/${path}`}))`;
  const endings = isFolder ? [] : await known(endsInPath, MAX_CANDIDATES + 1);
  if (endings.length > 0) return file(await oneFile(context, path, endings, options));
  context.warn(`No merge request or diff comment in the mirror touches ${JSON.stringify(path)}.`);
  return { kind: "unknown", path, renames: [] };
}
