/** Which replies the log already holds word for word, so that they can be noted by their digest alone. */
import { bulkNodes } from "../../gitlab/bulk-reply.ts";
import type { Subject } from "../../log/events.ts";
import { digestOf } from "./digests.ts";
import type { ItemRecord } from "./item-record.ts";
import type { Ledger } from "./ledger.ts";

export const isItemRequest = ({ kind }: Subject): boolean => kind === "items" || kind === "item";

export const accountKey = ({ kind, project_id, name }: Subject): string =>
  `${kind} ${project_id ?? name ?? ""}`;

export const iidOf = (raw: unknown): number | undefined => {
  const iid = (raw as { iid?: unknown } | null)?.iid;
  return Number.isSafeInteger(iid) ? (iid as number) : undefined;
};

export function itemOf(
  ledger: Ledger,
  { project_id, item_type }: Subject,
  iid: number | undefined,
): ItemRecord | undefined {
  return project_id && item_type && iid
    ? ledger.projects[project_id]?.lists[item_type].items.get(iid)
    : undefined;
}

/** The pieces of a reply about items: each item's iid, and a digest of the text that is about it. */
export function piecesOf(subject: Subject, bodies: unknown[]): { iid: number | undefined; digest: number }[] {
  if (isItemRequest(subject)) return bodies.flat().map((raw) => ({ iid: iidOf(raw), digest: digestOf(raw) }));
  if (subject.iid) return [{ iid: subject.iid, digest: digestOf(bodies) }];
  return bulkNodes(subject, bodies[0]).map(({ of, raw }) => ({ iid: of.iid, digest: digestOf(raw) }));
}

export function isKnownReply(ledger: Ledger, subject: Subject, bodies: unknown[]): boolean {
  if (!subject.item_type) return ledger.replies[accountKey(subject)] === digestOf(bodies);
  const pieces = piecesOf(subject, bodies);
  // Without its body, a reply must be taken to hold exactly the items that its subject names.
  if (pieces.length !== (subject.iids?.length ?? 1)) return false;
  return pieces.every(({ iid, digest }) => {
    const item = itemOf(ledger, subject, iid);
    return (
      item &&
      !item.gone &&
      digest === (isItemRequest(subject) ? item.textDigest : item.replies[subject.kind]?.[0])
    );
  });
}
