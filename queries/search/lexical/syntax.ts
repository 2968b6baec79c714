/** Reads what was typed into the search box. No text is refused: what makes no sense is passed over. */
import { folded, forEachWord, termOf, type Word } from "../../../projections/search/words.ts";

/** Words that stand next to each other, or just one. */
export interface Phrase {
  words: Word[];
}

interface Prefix {
  prefix: string;
}

/** Matches what has `all` and `none` of these. Without any `all`, it needs one of `any`. */
export interface Group {
  all: Clause[];
  any: Clause[];
  none: Clause[];
}

export type Clause = Phrase | Prefix | Group;

interface Operand {
  clause: Clause;
  role: keyof Group;
}

type Token = "AND" | "OR" | "NOT" | "(" | ")" | (Operand & { text: string });

const COMMON = new Set(
  `a an and are as at be been but by can could did do does for from had has have how i if in into is it its of on
  or should so than that the their then there these they this to was we were what when where which while who why
  will with would you`
    .split(/\s+/)
    .map(termOf),
);

export const isCommon = (term: string): boolean => COMMON.has(term);

const PIECE = /(-?)["“„]([^"“”]*)["”“]|[^\s"“”„]+/g;
const PIECE_OR_BRACKET = /(-?)["“„]([^"“”]*)["”“]|[^\s"“”„()]+|[()]/g;
const HAS_OPERATOR = /(^|[\s)])(AND|OR|NOT)[\s(]|(^|\s)-\(/;
/** `--force`, `-DWITH_SSL` and `-Xmx4g` are options to look for, not words to leave out. */
const OPTION = /^--|^-[A-Z].*[_=.\d]|^-[DX][a-z]+[A-Z]/;
const MAX_DEPTH = 16;
/** From this many words on, a text matches by any part of a compound word. */
const LONG_QUERY = 3;

function wordsOf(text: string): (Word & { source: string })[] {
  const words: (Word & { source: string })[] = [];
  forEachWord(text, (word, source) => words.push({ ...word, source }));
  return words;
}

function clauseOf(text: string): Clause | undefined {
  const words = wordsOf(text);
  const last = words.at(-1);
  if (!last) return undefined;
  if (last.unspaced || !/[\p{L}\p{N}_]\*+$/u.test(text.slice(-20))) return { words };
  const prefix = { prefix: folded(last.source).replaceAll("_", "") };
  return words.length === 1 ? prefix : { all: [{ words: words.slice(0, -1) }, prefix], any: [], none: [] };
}

function tokensOf(typed: string): Token[] {
  const pieces = [...typed.matchAll(HAS_OPERATOR.test(typed) ? PIECE_OR_BRACKET : PIECE)];
  return pieces.flatMap(({ 0: text, 1: minus, 2: quoted, index }): Token[] => {
    if (text === "AND" || text === "OR" || text === "NOT" || text === "(" || text === ")") return [text];
    if (text === "-" && typed[index + 1] === "(") return ["NOT"];
    const isOption = OPTION.test(text) || (pieces.length === 1 && /^-[A-Z]/.test(text));
    const isExcluded = quoted === undefined ? /^-[\p{L}\p{N}]/u.test(text) && !isOption : minus === "-";
    const words = quoted === undefined ? [] : wordsOf(quoted);
    const clause = quoted === undefined ? clauseOf(text) : words.length > 0 && { words };
    const role = isExcluded ? "none" : quoted === undefined ? "any" : "all";
    return clause ? [{ clause, role, text: quoted ?? text }] : [];
  });
}

export const single = (term: string): Phrase => ({ words: [{ parts: [term], joins: [], unspaced: false }] });

/** The terms by which a word is ranked. Of Chinese or Japanese, those are its pairs of characters. */
export function termsOf({ parts, joins, unspaced }: Word): string[] {
  const joined = joins.map(({ term }) => term);
  return unspaced && joined.length > 0 ? joined : [...parts, ...joined];
}

function loosened({ all, any, none }: Group): Group {
  const spread = any.flatMap((clause) =>
    "words" in clause && (any.length >= LONG_QUERY || clause.words.some(({ unspaced }) => unspaced))
      ? clause.words.flatMap(termsOf).map(single)
      : [clause],
  );
  const telling = spread.filter((each) => !("words" in each && each.words.flatMap(termsOf).every(isCommon)));
  return { all, any: telling.length + all.length > 0 ? telling : spread, none };
}

function groupOf(operands: Operand[], role?: keyof Group): Group {
  const group: Group = { all: [], any: [], none: [] };
  for (const each of operands) group[each.role === "none" ? "none" : (role ?? each.role)].push(each.clause);
  return group;
}

/** AND binds tighter than OR, and both bind tighter than a space. */
function parse(tokens: Token[]): Group {
  let at = 0;

  function operand(depth: number): Operand[] {
    let isNegated = false;
    for (; tokens[at] === "NOT" || tokens[at] === "AND" || tokens[at] === "OR"; at++)
      isNegated ||= tokens[at] === "NOT";
    const token = tokens[at];
    if (token === undefined || token === ")") return [];
    at++;
    if (typeof token === "object") return [isNegated ? { ...token, role: "none" } : token];
    if (depth >= MAX_DEPTH) return [];
    const inner = sequence(depth + 1);
    if (!isNegated && inner.every(({ role }) => role === "none")) return inner;
    return [{ clause: groupOf(inner), role: isNegated ? "none" : "any" }];
  }

  function chain(operator: "AND" | "OR", next: () => Operand[]): Operand[] {
    const operands = next();
    let isChain = false;
    for (; tokens[at] === operator; isChain = true) {
      at++;
      operands.push(...next());
    }
    if (!isChain || operands.every(({ role }) => role === "none")) return operands;
    const role = operator === "AND" ? "all" : "any";
    return [{ clause: groupOf(operands, role), role }];
  }

  function sequence(depth: number): Operand[] {
    const operands: Operand[] = [];
    while (at < tokens.length) {
      operands.push(...chain("OR", () => chain("AND", () => operand(depth))));
      if (tokens[at] !== ")") continue;
      at++;
      if (depth > 0) break;
    }
    return operands;
  }

  return loosened(groupOf(sequence(0)));
}

export const parseSearch = (typed: string): Group => parse(tokensOf(typed));

/** What an embedder should read: the text without its operators and what it leaves out. */
export const plainText = (typed: string): string =>
  tokensOf(typed)
    .flatMap((token, at, all) =>
      typeof token === "object" && token.role !== "none" && all[at - 1] !== "NOT" ? [token.text] : [],
    )
    .join(" ");

/** The phrases and prefixes of a clause. Those that it leaves out come only `withExcluded`. */
export function leavesOf(clause: Clause, withExcluded = false): (Phrase | Prefix)[] {
  if (!("all" in clause)) return [clause];
  const inner = [...clause.all, ...clause.any, ...(withExcluded ? clause.none : [])];
  return inner.flatMap((each) => leavesOf(each, withExcluded));
}

/** What a stemmer cuts off. The index has `configur`, which `configurat*` must find. */
const ENDINGS =
  `e n on ion tion ation g ng ing d ed s y ty ity t nt ent l al ly le ble r ve ce ss ess te ate cate
  ze ize`.split(/\s+/);

/** The stems of words with this beginning that do not have it themselves. */
export const shorterStems = (prefix: string): string[] =>
  [...new Set(["", ...ENDINGS].map((ending) => termOf(prefix + ending)))].filter(
    (stem) => !stem.startsWith(prefix) && stem.length >= 3,
  );
