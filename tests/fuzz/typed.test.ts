// What people type: filters, REFs, times, searches and the names of projects.
import fc from "fast-check";
import { expect, test } from "vitest";
import { instanceNamedBy, nameOf } from "../../producers/targets.ts";
import { forEachWord } from "../../projections/search/words.ts";
import { parseFilter } from "../../queries/parts/filter.ts";
import { parseRef } from "../../queries/parts/ref.ts";
import { isInstant, parseTime } from "../../queries/parts/time.ts";
import { leavesOf, parseSearch, plainText, termsOf } from "../../queries/search/lexical/syntax.ts";
import { createSnipper } from "../../queries/search/snippet.ts";
import { damaged, fuzz, isStorable, orRefusal, textOf } from "./setup.ts";

const FIELDS = ["state", "label"];
const FILTER = ["state:", "label:", "lable:", "-", "~", '"', "“", "”", "\\", " ", ":", "a", "https://"];

test("the filter box refuses nothing, and gives back any quoted value", () => {
  fuzz(
    fc.property(textOf(FILTER), (typed) => {
      for (const { field } of parseFilter(typed, FIELDS).terms)
        expect([undefined, ...FIELDS]).toContain(field);
      const value = typed.replace(/[“”]/g, "");
      expect(parseFilter(`-label:"${value.replace(/["\\]/g, "\\$&")}"`, FIELDS).terms).toEqual([
        { field: "label", value, negated: true },
      ]);
    }),
  );
});

const REFS = ["a/b#1", "a/b !2", "issue:3", "merge request 4", "https://h/a/b/-/issues/5#note_1", "6"];

test("a REF is none, or has a whole number", () => {
  const words = ["#", "!", "1", "mr", ":", " ", "/", "/-/", "/issues/", "http://", "a"];
  fuzz(
    fc.property(fc.oneof(damaged(REFS, words), textOf(words)), (typed) => {
      expect(Number.isSafeInteger(parseRef(typed)?.iid ?? 0)).toBe(true);
    }),
  );
});

const TIMES = [
  "999999y",
  "1.5h ago",
  "today",
  "2024-02-29",
  "1/2/2026",
  "0001-01-01T00:00+14:00",
  "9999-12-31 24:00:00.5-2359",
];

test("a time is refused, or is one that PostgreSQL can hold", () => {
  const words = ["0", "9", "00", "13", "60", "-", ":", ".", "+", "T", "Z", " ", "d"];
  fuzz(
    fc.property(damaged(TIMES, words), fc.constantFrom("start", "end"), (typed, edge) => {
      const time = orRefusal(() => parseTime(typed, new Date("2026-03-04"), edge));
      if (time !== undefined) expect(isInstant(time)).toBe(true);
    }),
  );
});

const SEARCH = [
  ...[
    "a",
    "The",
    "fooBar",
    "HTTPServer",
    "_",
    "1.2",
    "c++",
    "C#",
    "漢字",
    "한",
    "ｶﾞ",
    "ﷺ",
    "𝐀",
    "¨",
    "x".repeat(63),
  ],
  ...[" ", " AND ", " OR ", "NOT ", "(", ")", "-", "--", '"', "“", "*"],
];

test("any text is cut into short terms that can be stored, each from where it says", () => {
  fuzz(
    fc.property(textOf(SEARCH), (text) => {
      forEachWord(text, (word, source, offset) => {
        expect(text.startsWith(source, offset)).toBe(true);
        for (const term of termsOf(word)) expect(isStorable(term) && /^\S{1,64}$/.test(term)).toBe(true);
      });
    }),
  );
});

test("no search is refused, and any text has a snippet for it", () => {
  fuzz(
    fc.property(textOf(SEARCH, 16), textOf(SEARCH, 40), (typed, text) => {
      const search = parseSearch(typed);
      for (const leaf of leavesOf(search, true)) expect(isStorable(leaf.prefix ?? "")).toBe(true);
      expect(plainText(typed)).toBeTypeOf("string");
      expect(createSnipper(search)("", text.toWellFormed()).snippet.isWellFormed()).toBe(true);
    }),
  );
});

const NAMES = [
  "a/b",
  "42",
  "https://h/a/b/-/issues/1",
  "git@h:a/b.git",
  "ssh://git@h:22/a/b",
  "https://h/groups/a",
];

test("a project's name is refused, or is a plain path that cannot climb out of its route", () => {
  const words = [
    "/",
    "..",
    ".",
    "%2f",
    "%2e",
    "?",
    "#",
    "@",
    ":",
    "://",
    "[",
    "ssh://",
    "file://",
    "h",
    "-",
    ".git",
  ];
  fuzz(
    fc.property(
      fc.oneof(damaged(NAMES, words), textOf(words)),
      fc.constantFrom("project", "group"),
      (typed, what) => {
        orRefusal(() => instanceNamedBy([typed]));
        const name = orRefusal(() => nameOf(typed, what, "https://h"));
        for (const segment of name?.split("/") ?? []) expect(segment).toMatch(/^(?!\.+$)[\w.+-]+$/);
      },
    ),
  );
});
