/** What an answer may be missing, in sentences for `meta.warnings`. */
import { formatDuration } from "../../base/duration.ts";
import type { Context } from "../definition.ts";
import { sql } from "../sql.ts";
import { inProject } from "./project.ts";

export interface Coverage {
  /** 0 for the account, whose todos are covered. */
  project_id: number;
  path: string;
  kind: string;
  fresh_as_of: string | null;
  pending: number;
  blocked: string | null;
  off: boolean;
  /** A sync has said something about it. */
  reported: boolean;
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

export function coverageGaps(rows: Coverage[], now: Date, maxAge: number): string[] {
  const off = rows.filter((row) => row.off);
  const on = rows.filter((row) => !row.off);
  const open = on.filter((row) => row.blocked === null);
  const pending = open.filter((row) => row.pending > 0);
  const never = open.filter((row) => row.pending === 0 && row.fresh_as_of === null);
  const age = (row: Coverage) => (row.fresh_as_of ? now.getTime() - Date.parse(row.fresh_as_of) : 0);
  const stale = open.filter((row) => age(row) > maxAge);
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

export const NOTHING_MIRRORED = "No project is mirrored yet: run `labbook sync GROUP/PROJECT`.";

/** A row for each mirrored project and each of these kinds, in their order. */
export const readCoverage = (context: Context, kinds: string[], projectId?: number): Promise<Coverage[]> =>
  context.lookUp<Coverage>(sql`
    select p.id as project_id, p.path, wanted.kind, c.fresh_as_of, coalesce(c.pending, 0) as pending,
      c.blocked, coalesce(c.off, false) as off, c.kind is not null as reported
    from (
      select id, path from projects where mirrored and ${inProject(sql`id`, projectId)}
      union all select 0, 'your account'
    ) p
    join unnest(${kinds}::text[]) with ordinality as wanted (kind, place) on (wanted.kind = 'todos') = (p.id = 0)
    left join coverage c on c.project_id = p.id and c.kind = wanted.kind
    order by p.path collate "C", wanted.place`);

/** What dead letters call the kinds that coverage names otherwise. */
const LETTER_KINDS: Record<string, string> = { issues: "issue", merge_requests: "merge_request" };

/**
 * Warns where these kinds are blocked, switched off, still to fetch, stale or partly unreadable, in one
 * project or in all. The kinds are those that `status` lists, such as issues, discussions and files.
 */
export async function warnOfCoverage(context: Context, kinds: string[], projectId?: number): Promise<void> {
  const rows = await readCoverage(context, kinds, projectId);
  if (rows.length === 0 && kinds.length > 0) context.warn(NOTHING_MIRRORED);
  for (const gap of coverageGaps(rows, context.now, context.settings.staleAfter)) context.warn(gap);
  const unreadable = await context.lookUp(sql`
    select 1 from dead_letters
    where kind = any(${kinds.map((kind) => LETTER_KINDS[kind] ?? kind)}::text[]) and ${inProject(sql`project_id`, projectId)}
    limit 1`);
  if (unreadable.length > 0)
    context.warn("Some payloads could not be read and are left out: see `labbook dead-letters`.");
}
