/** Fetching one object or one whole listing over REST, and recording it. */
import { collectionOf } from "../../gitlab/fields.ts";
import type { Fetch, Subject } from "../../log/events.ts";
import type { Attempt, Failure, Outcome } from "../http/client.ts";
import { isKnownReply } from "../ledger/known-replies.ts";
import type { Collection, Run } from "../run.ts";

export const PAGE_SIZE = 100;

/** How often a listing of several pages is read in the hope that it holds still. */
export const MAX_PASSES = 5;

export type Parameters = Record<string, string | number | number[] | undefined>;

export function get(path: string, parameters: Parameters = {}): Fetch["request"] {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(parameters)) {
    for (const value of [values ?? []].flat()) query.append(name, String(value));
  }
  return { method: "GET", path: `/api/v4/${path}${query.size > 0 ? `?${query}` : ""}` };
}

export const pathOf = ({ project, type }: Collection): string =>
  `projects/${project.id}/${collectionOf(type)}`;

export const entriesOf = ({ body }: Attempt): unknown[] => body.json as unknown[];

export const idsIn = (pages: Attempt[]): string =>
  pages.flatMap((page) => entriesOf(page).map((entry) => (entry as { id?: unknown } | null)?.id)).join();

/** A short or empty page may have a next one. Only the fact is taken from `Link`, never its URL. */
export function hasNextPage(page: Attempt): boolean {
  const { link, "x-next-page": next, "x-page": current } = page.data.headers;
  if (next?.trim() || /rel="?next\b/.test(link ?? "")) return true;
  // A proxy may strip the paging headers.
  return link === undefined && current === undefined && entriesOf(page).length === PAGE_SIZE;
}

/** Hidden entries leave pages empty, but hardly this many in a row. */
const MAX_EMPTY_PAGES = 200;

/** Whether a server promises more for ever: it ignores `page`, or always names a next one. */
export function isEndless(pages: Attempt[]): boolean {
  const last = pages.at(-1);
  if (!last || !hasNextPage(last)) return false;
  if (entriesOf(last).length > 0) return last.body.text === pages.at(-2)?.body.text;
  return pages.length - pages.findLastIndex((page) => entriesOf(page).length > 0) > MAX_EMPTY_PAGES;
}

export async function fetchObject(run: Run, subject: Subject, path: string): Promise<Outcome> {
  const outcome = await run.client.send(subject, get(path), "object");
  if (outcome.ok) await run.recorder.reply([outcome]);
  return outcome;
}

export const failure = (cause: string): Failure => ({ ok: false, status: null, cause, json: undefined });

export interface ListingOptions {
  parameters?: Parameters;
  /**
   * `shifting` entries can be deleted while the pages are read, which makes offset paging skip one.
   * Such a listing counts as complete only when two passes agree.
   */
  paging: "none" | "steady" | "shifting";
}

type Pages = { ok: true; pages: Attempt[] } | Failure;

async function onePass(run: Run, subject: Subject, path: string, options: ListingOptions): Promise<Pages> {
  const pages: Attempt[] = [];
  for (let page = 1; ; page++) {
    const paging =
      options.paging === "none" ? {} : { per_page: PAGE_SIZE, page: page > 1 ? page : undefined };
    const outcome = await run.client
      .send(subject, get(path, { ...options.parameters, ...paging }), "list")
      .catch(async (error) => {
        await run.recorder.reply(pages, false);
        throw error;
      });
    if (outcome.ok) pages.push(outcome);
    if (outcome.ok && (options.paging === "none" || !hasNextPage(outcome))) return { ok: true, pages };
    if (outcome.ok && !isEndless(pages)) continue;
    await run.recorder.reply(pages, false);
    return outcome.ok ? failure("its pages never end") : outcome;
  }
}

export async function fetchListing(
  run: Run,
  subject: Subject,
  path: string,
  options: ListingOptions,
): Promise<Pages> {
  let previous: string | undefined;
  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    const result = await onePass(run, subject, path, options);
    if (!result.ok) return result;
    const { pages } = result;
    const isWhole =
      pages.length === 1 ||
      options.paging !== "shifting" ||
      idsIn(pages) === previous ||
      isKnownReply(run.ledger, subject, pages.map(entriesOf));
    await run.recorder.reply(pages, isWhole);
    if (isWhole) return result;
    previous = idsIn(pages);
  }
  return failure("it kept changing while its pages were read");
}
