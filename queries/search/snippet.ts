import { forEachWord, isPlain, type Word } from "../../projections/search/words.ts";
import { type Group, isCommon, leavesOf, shorterStems, termsOf } from "./lexical/syntax.ts";

const SNIPPET_LENGTH = 200;
/** How much of a snippet comes before its first match. */
const LEAD = 40;

interface Mark {
  offset: number;
  text: string;
  term: string;
}

/** Returns the function that finds, in a text, the words that the search asks for. */
function createMarker(search: Group): (text: string) => Mark[] {
  const leaves = leavesOf(search);
  const prefixes = leaves.flatMap((leaf) => ("prefix" in leaf ? [leaf.prefix] : []));
  const asked = leaves.flatMap((leaf) => ("words" in leaf ? leaf.words.flatMap(termsOf) : []));
  const telling = asked.filter((term) => !isCommon(term));
  const terms = new Set([...(telling.length > 0 ? telling : asked), ...prefixes.flatMap(shorterStems)]);
  const isAsked = (term: string) => terms.has(term) || prefixes.some((prefix) => term.startsWith(prefix));
  // Stemming is most of the work. A plain word keeps its first letter, which rules out most.
  const initials = new Set([...terms, ...prefixes].map((term) => term.charAt(0)));
  const mayMatch = (written: string) => initials.has(written.charAt(0).toLowerCase()) || !isPlain(written);

  return (text) => {
    const marks: Mark[] = [];
    const mark = ({ parts, joins, unspaced }: Word, source: string, offset: number) => {
      const found = [...joins.map(({ term }) => term), ...parts].filter(isAsked);
      for (const term of new Set(found)) {
        const at = unspaced ? source.indexOf(term) : -1;
        marks.push(at < 0 ? { offset, text: source, term } : { offset: offset + at, text: term, term });
      }
    };
    forEachWord(text, mark, mayMatch);
    return marks.sort((a, b) => a.offset - b.offset);
  };
}

/** The offset of the first mark from which a snippet shows the most different terms. */
function richest(marks: Mark[]): number {
  let best = { offset: 0, terms: 0 };
  let end = 0;
  for (const [at, { offset }] of marks.entries()) {
    while ((marks[end]?.offset ?? Number.POSITIVE_INFINITY) < offset + SNIPPET_LENGTH - LEAD) end++;
    const terms = new Set(marks.slice(at, end).map(({ term }) => term)).size;
    if (terms > best.terms) best = { offset, terms };
  }
  return best.offset;
}

/** A stretch of a text on one line, cut between words where it has spaces. */
export function excerpt(text: string, around = 0): string {
  const start = around <= LEAD * 2 ? 0 : Math.max(0, Math.min(around - LEAD, text.length - SNIPPET_LENGTH));
  const end = start + SNIPPET_LENGTH;
  let shown = text.slice(start, end);
  if (end < text.length) shown = `${shown.replace(/\s\S{0,20}$|[\ud800-\udbff]$/, "")}…`;
  if (start > 0) shown = `…${shown.replace(/^\S{0,20}\s+|^[\udc00-\udfff]/, "")}`;
  return shown.replace(/\s+/g, " ").trim();
}

/** Returns the function that picks a hit's snippet, and lists the words of it and of the title that matched. */
export function createSnipper(search: Group) {
  const marksIn = createMarker(search);
  return (title: string, body: string) => {
    const snippet = body.trim() === "" ? excerpt(title) : excerpt(body, richest(marksIn(body)));
    const matched = new Set([...marksIn(title), ...marksIn(snippet)].map(({ text }) => text));
    return { snippet, matched: [...matched] };
  };
}
