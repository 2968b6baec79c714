/**
 * Checks that no parser's time grows faster than its input. Each repetitive, awkward text is doubled up to
 * the million characters that a comment may have. It exits 1 if any grows too fast, or throws.
 *
 *   node dist/bench/parsers.js [part of a parser's name] [longest text]
 */
import { LabbookError, messageOf } from "../base/errors.ts";
import { createStyle } from "../cli/output/screen.ts";
import { wordDiff } from "../cli/views/kit/word-diff.ts";
import { readReply } from "../gitlab/read-reply.ts";
import {
  findClosingReferences,
  findMentions,
  findReferences,
  readSystemNote,
} from "../gitlab/references/index.ts";
import { hasBlockAfter } from "../log/file/block.ts";
import { fromLine } from "../log/line.ts";
import { nameOf } from "../producers/targets.ts";
import { forEachWord } from "../projections/search/words.ts";
import { parseFilter } from "../queries/parts/filter.ts";
import { parseRef } from "../queries/parts/ref.ts";
import { parseTime } from "../queries/parts/time.ts";
import { parseSearch } from "../queries/search/lexical/syntax.ts";
import { createSnipper } from "../queries/search/snippet.ts";
import { textDiff } from "../web/kit/diff.ts";
import { markdown } from "../web/kit/markdown.ts";

const SHORTEST = 2 ** 12;
const LONGEST = Number(process.argv[3] ?? 2 ** 20);
/** Shorter times are mostly noise. */
const MEASURABLE_MS = 40;
/** The time is the length to this power: 1 is linear and 2 quadratic. Garbage collection adds a little. */
const STEEPEST = 1.5;
const SLOW_MS = 100;
/** By then the growth is plain, however short of the longest text. */
const PATIENCE_MS = 3000;

const GITLAB = "https://gitlab.example";
const place = { projectPath: "acme/api", baseUrls: [GITLAB] };
const owner = { ref: "acme/api#1", web_url: `${GITLAB}/acme/api/-/issues/1` };
const screen = { width: 100, now: new Date(0), style: createStyle(false) };
const snip = createSnipper(parseSearch("a ab* 漢字"));

/** What stands between « and » is repeated. */
const MARKDOWN = [
  ...[
    "a",
    " ",
    "\n",
    "#1 ",
    "a/",
    "-",
    ".",
    "@a.",
    "@a/",
    "[",
    "[a](",
    "![",
    "*a ",
    "_a_",
    "`a``",
    "<a ",
    "<!--",
  ],
  ...["&#", "\\#", "> ", "- a\n", "|a", "a://", "www.", "[issue:", "GL-1-", "[a]: b\n"],
].map((unit) => `#1 @a x«${unit}»x`);
const LINKS = [
  `${GITLAB}/«a/»`,
  `${GITLAB}/«/-»`,
  "http://a.b/«)»",
  "http://a.b/«*»x",
  "«http://a.b »",
  "«a@b.»",
];
const PROSE = [
  ...MARKDOWN,
  ...LINKS.map((link) => `#1 ${link}`),
  "«> »#1",
  "«- »#1",
  "#1\n|a|\n|-|\n«|a|\n»",
];
const WORDS = [
  "«a»",
  "«a »",
  "«aB»",
  "«a_»",
  "«1.»",
  "«漢字»",
  "a«\u0301»",
  "a«\u0316\u0301»",
  "a«\u0316\uff9e\u0301»",
  "«c++»",
  "«ﷺ»",
];
const EDITS = ["«a »", "«a b c »", "«a»", "x« »x", "«a\n»"];

const edited = (text: string) => `${text.slice(0, text.length / 2)} new ${text.slice(text.length / 2)} end`;
/** Even the shortest text gets more edits than a diff follows, or giving up would look like a jump in growth. */
const rewritten = (text: string) => text.replaceAll("a", "z");

const PARSERS: [name: string, parse: (text: string) => unknown, shapes: string[]][] = [
  ["log line", (text) => fromLine(text, 1), ['{"v":«1»', '{"v":1,«,"body_digest":»', '{"v":1,«,"hash":"»}']],
  [
    "log segment",
    (text) => hasBlockAfter(Buffer.from(text, "latin1"), 0),
    ["«\x1f\x8b\b\x04\0\0\0\0\0\xff\x18\0LB\x14\0»", "«\0»"],
  ],
  [
    "reply",
    (text) => readReply({ kind: "items", project_id: 1, item_type: "issue" }, [JSON.parse(text)], true),
    ["[«1234567,»0]", `[«{"id":1,"iid":1,"title":"${"a".repeat(40)}"},»0]`],
  ],
  ["references", (text) => findReferences(text, place), PROSE],
  ["mentions", findMentions, ["«@a.»", "@«.»", "@«a/»", "@«a.»/", "«@a »", "@«a»-«.»"]],
  [
    "closing references",
    (text) => findClosingReferences(text, place),
    ["«Closes »", "Closes «#1, »", "Closes «a/»", "Closes« »x", "Closes #1« »x", "«Fix a.»", "«Fix [issue:»"],
  ],
  [
    "system note",
    (text) => readSystemNote(text, place),
    [
      ...[
        "added «~a »labels",
        "added «a»~ label",
        'added ~«"» labels',
        "added ~a «a» labels",
        "closed via «@»",
      ],
      ...["assigned to «@a »", "changed title from «** to »**", "mentioned in issue «a/»", "moved to «#1»"],
      ...['changed title from <code class="idiff">«<»</code>', "marked this issue as related to «#1 »"],
    ],
  ],
  [
    "filter box",
    (text) => parseFilter(text, ["state", "label"]),
    ["«a»", "«a:»", '«"»', '"«\\»', "«-»", "«label:a »", "«x:y »", "« »"],
  ],
  ["REF", parseRef, ["«1»x", "«a»", "«#»", "x« »x", "http://«/issues/1»/-/ x", "http://«/issues/1.» x"]],
  ["time", (text) => parseTime(text, new Date(0)), ["«1»", "x« »x", "« ago»", "2026-01-01T«0»"]],
  [
    "project name",
    (text) => nameOf(text, "project", GITLAB),
    ["«a»", "a«/»b", "«a/»", "«/-»\nx", "«a@»", "«/issues/1»\nx", `${GITLAB}/«%2f»a!`, "«//a»"],
  ],
  ["tokenising", (text) => forEachWord(text, () => {}), WORDS],
  [
    "search query",
    parseSearch,
    [...WORDS, "«(»a OR b", "«a OR »", "«NOT »", '«"»', "«“a »", "-A«a»", "a«*»"],
  ],
  ["snippet", (text) => snip("", text), ["«a »", "«ab_»", "«漢字»", "x« »x"]],
  ["console Markdown", (text) => markdown(text, owner), PROSE],
  ["console diff, one edit", (text) => textDiff(text, edited(text)), EDITS],
  ["console diff, rewritten", (text) => textDiff(text, rewritten(text)), EDITS],
  ["terminal diff, one edit", (text) => wordDiff(text, edited(text), screen), EDITS],
  ["terminal diff, rewritten", (text) => wordDiff(text, rewritten(text), screen), EDITS],
];

const textOf = (shape: string, length: number) =>
  shape.replace(/«(.*?)»/gs, (_, unit: string) => unit.repeat(length / unit.length));

function cpuMs(parse: (text: string) => unknown, text: string): number {
  const before = process.cpuUsage();
  try {
    parse(text);
  } catch (error) {
    if (!(error instanceof LabbookError)) throw error;
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** The growth is taken over the last three doublings. A parser that is clearly too slow is not waited for. */
function measure(parse: (text: string) => unknown, shape: string) {
  const times: number[] = [];
  for (let length = SHORTEST; ; length *= 2) {
    const ms = cpuMs(parse, textOf(shape, length));
    const earlier = times.slice(-3);
    const power = Math.log2(ms / Math.max(earlier[0] ?? ms, 1)) / Math.max(earlier.length, 1);
    const isSteep = ms > SLOW_MS && power > STEEPEST;
    if (length >= LONGEST || ms > (isSteep ? 5 * SLOW_MS : PATIENCE_MS))
      return { shape, length, ms, power, isSteep };
    times.push(ms);
  }
}

function report(name: string, { shape, length, ms, power }: ReturnType<typeof measure>, verdict = ""): void {
  const growth = ms < MEASURABLE_MS ? "too quick to tell" : `×${(2 ** power).toFixed(1)} a doubling`;
  const figures = `${ms.toFixed(0).padStart(6)} ms at ${String(length).padStart(7)}  ${growth.padEnd(18)}`;
  console.log(`${name.padEnd(26)}${figures}${JSON.stringify(shape).slice(0, 50)}${verdict}`);
}

console.log("The slowest input of each parser, in CPU time. Linear growth is ×2 a doubling, quadratic ×4.");
for (const [name, parse, shapes] of PARSERS.filter(([name]) => name.includes(process.argv[2] ?? ""))) {
  const results = shapes.flatMap((shape) => {
    try {
      const first = measure(parse, shape);
      // One pause of the garbage collector can look like growth, so it must show twice.
      return first.isSteep ? measure(parse, shape) : first;
    } catch (error) {
      console.log(`${name.padEnd(26)}${JSON.stringify(shape)} THROWS ${messageOf(error)}`);
      process.exitCode = 1;
      return [];
    }
  });
  for (const result of results.filter(({ isSteep }) => isSteep)) {
    report(name, result, " TOO STEEP");
    process.exitCode = 1;
  }
  const [slowest] = results.filter(({ isSteep }) => !isSteep).sort((a, b) => b.ms - a.ms);
  if (slowest) report(name, slowest);
}
