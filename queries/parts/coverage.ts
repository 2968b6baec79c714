/** What an answer may be missing, in sentences for `meta.warnings`. */
import { formatDuration } from "../../base/duration.ts";
import type { Context } from "../definition.ts";
import { sql } from "../sql.ts";
import { inProject } from "./project.ts";

interface Coverage {
  path: string;
  kind: string;
  fresh_as_of: string | null;
  pending: number;
  blocked: string | null;
  off: boolean;
}

const NOUNS: Record<string, string> = {
  files: "file changes",
  closes: "closed issues",
  links: "issue links",
};

const nounOf = (kind: string) => NOUNS[kind] ?? kind.replaceAll("_", " ");

function some(names: string[]): string {
  const distinct = [...new Set(names)];
  const shown = distinct.length > 4 ? [...distinct.slice(0, 3), `${distinct.length - 3} more`] : distinct;
  return new Intl.ListFormat("en-GB").format(shown);
}

const subject = (rows: Coverage[]) =>
  `The ${some(rows.map(({ kind }) => nounOf(kind)))} of ${some(rows.map(({ path }) => path))}`;

function gaps(rows: Coverage[], { now, settings }: Context): string[] {
  const off = rows.filter((row) => row.off);
  const on = rows.filter((row) => !row.off);
  const open = on.filter((row) => row.blocked === null);
  const pending = open.filter((row) => row.pending > 0);
  const never = open.filter((row) => row.pending === 0 && row.fresh_as_of === null);
  const age = (row: Coverage) => (row.fresh_as_of ? now.getTime() - Date.parse(row.fresh_as_of) : 0);
  const stale = open.filter((row) => age(row) > settings.staleAfter);
  const reasons = [...new Set(on.flatMap(({ blocked }) => blocked ?? []))].slice(0, 3);
  const toFetch = pending.reduce((sum, row) => sum + row.pending, 0);
  const oldest = stale.reduce((most, row) => Math.max(most, age(row)), 0);
  return [
    ...reasons.map(
      (why) =>
        `${subject(on.filter((row) => row.blocked === why))} cannot be fetched: ${why.replace(/\.$/, "")}.`,
    ),
    off.length > 0 && `${subject(off)} are not synced: they are switched off.`,
    never.length > 0 && `${subject(never)} are not fully synced yet.`,
    pending.length > 0 && `${subject(pending)} are not fully synced yet: ${toFetch} still to fetch.`,
    stale.length > 0 && `${subject(stale)} were last synced ${formatDuration(oldest)} ago.`,
  ].filter((sentence) => sentence !== false);
}

/**
 * Warns where these kinds are blocked, switched off, still to fetch or stale, in one project or in all.
 * The kinds are those that `status` lists, such as issues, merge_requests, discussions and files.
 */
export async function warnOfCoverage(context: Context, kinds: string[], projectId?: number): Promise<void> {
  const rows = await context.rows<Coverage>(sql`
    select p.path, wanted.kind, c.fresh_as_of, coalesce(c.pending, 0) as pending, c.blocked,
      coalesce(c.off, false) as off
    from (
      select id, path from projects where mirrored and ${inProject(sql`id`, projectId)}
      union all select 0, 'your account'
    ) p
    join unnest(${kinds}::text[]) as wanted (kind) on (wanted.kind = 'todos') = (p.id = 0)
    left join coverage c on c.project_id = p.id and c.kind = wanted.kind
    order by p.path collate "C", wanted.kind`);
  if (rows.length === 0 && kinds.length > 0)
    context.warn("No project is mirrored yet: run `labbook sync GROUP/PROJECT`.");
  for (const gap of gaps(rows, context)) context.warn(gap);
}
