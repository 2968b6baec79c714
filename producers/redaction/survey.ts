/** Reads the whole log for what a redaction must erase. It writes nothing. */
import { readSystemNote, TITLE_CHANGE } from "../../gitlab/references/index.ts";
import type { EventLog } from "../../log/event-log.ts";
import { type Erasure, EVENT_DATA, type EventData, type RedactionRule } from "../../log/events.ts";
import { LogDamage, sha256 } from "../../log/line.ts";
import { REDACTED, withoutSpans } from "../../log/redaction/eraser.ts";
import { verifyLog } from "../../log/verify.ts";
import { createQuotationFinder, excerptsIn, fingerprintOf, phrasesOf, plain } from "./quotations.ts";
import { compileRule, saltOf } from "./rule.ts";
import { textsIn } from "./texts.ts";

type Target = RedactionRule["target"];

export interface Survey {
  redaction: EventData<"redacted">;
  /** Whether the log has ever held the target. */
  isFound: boolean;
  /** How many different texts of the target's own there are, and how many others quote one. */
  versions: number;
  quotations: number;
  /** How many phrases are left standing in other texts, because so many have them. */
  commonPhrases: number;
}

/** A phrase that more other texts have, unmarked, is a template's line or a version number. */
export const MAX_UNMARKED = 5;

const NOWHERE = { projectPath: "", baseUrls: [] };

/** Every recorded body that passes `mayMatter`, failed fetches and those for the audit included. */
export async function* bodiesIn(log: EventLog, mayMatter: (body: string, position: number) => boolean) {
  for await (const events of log.read(1)) {
    for (const { type, data, body, position } of events) {
      if (type !== "fetch" || body === null || !mayMatter(body, position)) continue;
      const subject = EVENT_DATA.fetch.safeParse(data).data?.subject;
      if (!subject) throw new LogDamage(position, "the fetch cannot be read");
      yield { position, subject, body };
    }
  }
}

/** A note about a new title stands for the two titles, and not for its own wording. */
function versionsIn(text: string): string[] {
  const note = TITLE_CHANGE.test(text) ? readSystemNote(text, NOWHERE) : undefined;
  return note?.action === "title" ? [note.from, note.to] : [text];
}

async function ownTexts(log: EventLog, target: Target): Promise<string[]> {
  const texts = new Set<string>();
  for await (const { subject, body } of bodiesIn(log, (each) => each.includes(String(target.id)))) {
    for (const { value, isOwn } of textsIn(JSON.parse(body), subject, target)) if (isOwn) texts.add(value);
  }
  return [...new Set([...texts].flatMap(versionsIn))];
}

/** The fingerprints to keep, and the positions at which they or the target's own texts are. */
async function traceQuotations(log: EventLog, target: Target, versions: string[]) {
  const salt = saltOf(target);
  const originals = versions.map(plain);
  const fingerprints = new Set(versions.flatMap(phrasesOf).map((phrase) => fingerprintOf(salt, phrase)));
  const quotationsIn = createQuotationFinder(salt, [...fingerprints]);
  const holders = new Map<string, { all: Set<string>; unmarked: Set<string> }>();
  const positions = new Set<number>();
  for await (const { position, subject, body } of bodiesIn(log, () => true)) {
    for (const { value, isOwn } of textsIn(JSON.parse(body), subject, target)) {
      if (isOwn) positions.add(position);
      if (isOwn || value === REDACTED) continue;
      const excerpts = excerptsIn(value, originals).map((phrase) => ({
        fingerprint: fingerprintOf(salt, phrase),
        isMarked: true,
      }));
      for (const { fingerprint, isMarked } of [...quotationsIn(value), ...excerpts]) {
        const texts = holders.get(fingerprint) ?? { all: new Set(), unmarked: new Set() };
        holders.set(fingerprint, texts);
        fingerprints.add(fingerprint);
        positions.add(position);
        texts.all.add(sha256(value));
        if (!isMarked) texts.unmarked.add(sha256(value));
      }
    }
  }
  const common = [...holders].filter(([, { unmarked }]) => unmarked.size > MAX_UNMARKED);
  for (const [fingerprint] of common) fingerprints.delete(fingerprint);
  const quoting = new Set([...fingerprints].flatMap((each) => [...(holders.get(each)?.all ?? [])]));
  return { fingerprints, positions, quotations: quoting.size, commonPhrases: common.length };
}

export async function survey(log: EventLog, target: Target): Promise<Survey> {
  // A new digest would vouch for a body that had been tampered with.
  const { damage } = await verifyLog(log);
  if (damage) throw damage;
  const own = await ownTexts(log, target);
  const versions = own.filter((text) => text !== REDACTED);
  const { fingerprints, positions, ...counts } = await traceQuotations(log, target, versions);
  // Sorted, they do not tell the order of the lines.
  const rule = { target, fingerprints: [...fingerprints].sort() };
  const spansIn = compileRule(rule);
  const erasures: Erasure[] = [];
  for await (const { position, subject, body } of bodiesIn(log, (_, at) => positions.has(at))) {
    const spans = spansIn(body, subject);
    if (spans.length > 0) erasures.push({ position, spans, digest: sha256(withoutSpans(body, spans)) });
  }
  return { redaction: { ...rule, erasures }, isFound: own.length > 0, versions: versions.length, ...counts };
}
