/** What one redaction erases from a body: the same for one in the log and one that is about to be appended. */
import type { RedactionRule, Subject } from "../../log/events.ts";
import { REDACTED, type Span, withoutSpans } from "../../log/redaction/eraser.ts";
import type { Attempt } from "../http/client.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { createQuotationFinder } from "./quotations.ts";
import { textsIn } from "./texts.ts";

const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/** So that equal phrases of two redactions cannot be told to be equal. */
export const saltOf = ({ type, id }: RedactionRule["target"]): string => `${type} ${id}`;

function merged(spans: Span[]): Span[] {
  const all: Span[] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    const last = all.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else all.push([start, end]);
  }
  return all;
}

/** Gives the spans to erase from a body's JSON text. */
export function compileRule({ target, fingerprints }: RedactionRule) {
  const quotationsIn = createQuotationFinder(saltOf(target), fingerprints);
  return (text: string, subject: Subject): Span[] => {
    const hits = textsIn(JSON.parse(text), subject, target).flatMap(({ value, index, isOwn }) => {
      if (value === REDACTED) return [];
      const spans: Span[] = isOwn ? [[0, value.length]] : merged(quotationsIn(value).map(({ span }) => span));
      return spans.map((span) => ({ value, index, span }));
    });
    if (hits.length === 0) return [];
    const starts = Array.from(text.matchAll(JSON_STRING), ({ index }) => index);
    return hits.map(({ value, index, span: [start, end] }) => {
      const inText = (at: number) => (starts[index] ?? 0) + JSON.stringify(value.slice(0, at)).length - 1;
      return [inText(start), inText(end)];
    });
  };
}

/** Applies the ledger's standing rules to a reply before it is recorded. */
export function createRedactor({ redactions }: Ledger) {
  const rules = redactions.map((rule) => ({ position: rule.position, spansIn: compileRule(rule) }));
  return (attempt: Attempt): Attempt => {
    const { data, body } = attempt;
    let { text } = body;
    const redacted_by: number[] = [];
    for (const { position, spansIn } of rules) {
      const spans = spansIn(text, data.subject);
      if (spans.length > 0) redacted_by.push(position);
      text = withoutSpans(text, spans);
    }
    if (redacted_by.length === 0) return attempt;
    return { ...attempt, data: { ...data, redacted_by }, body: { ...body, text, json: JSON.parse(text) } };
  };
}
