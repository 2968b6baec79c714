import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFilter } from "../../queries/parts/filter.ts";
import { jsonBlock } from "../../web/kit/blocks.ts";
import { textDiff } from "../../web/kit/diff.ts";
import { term } from "../../web/kit/links.ts";
import { markdown } from "../../web/kit/markdown.ts";
import { splitAtMatches } from "../../web/plain/matches.ts";
import { linksOf } from "./setup.ts";

const PROJECT = "https://gitlab.invalid/sub/acme/api";
const render = (text, web_url = `${PROJECT}/-/issues/7`) =>
  String(markdown(text, { ref: "acme/api#7", web_url }));
const linksIn = (...given) => linksOf({ text: render(...given) });

test.each([
  [
    "#1, !2, web#3 and x/y!4.",
    ["/issues/acme/api/1", "/merge_requests/acme/api/2", "/issues/acme/web/3", "/merge_requests/x/y/4"],
  ],
  ["`#1` \\#2 #3a\n\n    #4", []],
  ["Ask @ana.", ["/me?user=ana"]],
  ["README.md and @scope/package", []],
  [
    "![a](/uploads/1/a.png) [b](docs/b.md)",
    [`${PROJECT}/uploads/1/a.png`, `${PROJECT}/-/blob/HEAD/docs/b.md`],
  ],
  ["[c](#note_1) [d](/sub/other)", [`${PROJECT}/-/issues/7#note_1`, "https://gitlab.invalid/sub/other"]],
  ["[![#1](https://a.invalid/i.png) #2](https://b.invalid/)", ["https://b.invalid/"]],
  ["[a](javascript:1) [b](JaVa&#115;cript:1) <vbscript:x> [c](data:image/png;base64,AA) ![d](blob:x)", []],
])("the links in %j", (text, links) => {
  expect(linksIn(text)).toEqual(links);
  expect(render(text)).not.toContain("<img");
});

test("a relative link is no link where the item's own URL is unfit", () => {
  expect(linksIn("[a](#x) [b](b.md) [c](/sign-out)", "javascript:alert(1)")).toEqual([]);
});

test("tables align by class, tasks have boxes, and headings lie below the page's", () => {
  expect(render("| a |\n|--:|\n| 1 |")).toContain('<td class="right">');
  expect(render("- [ ] a\n- [x] b")).toMatch(/☐ a.*☑ b/s);
  expect(render("# A")).toContain("<h3>A</h3>");
});

test("a very long text is shown whole, as it was typed", () => {
  expect(render(`${"**a** ".repeat(20_000)}<b>end`)).toContain("**a** &lt;b&gt;end");
});

test("a diff holds both texts whole", () => {
  const words = fc
    .array(fc.constantFrom("a", "bb", "c", " ", " ", "\n", "."), { maxLength: 30 })
    .map((each) => each.join(""));
  const side = (diff, other) => diff.replace(new RegExp(`<${other}>[^<]*`, "g"), "").replace(/<[^>]*>/g, "");
  fc.assert(
    fc.property(words, words, (before, after) => {
      const diff = String(textDiff(before, after));
      expect([side(diff, "ins"), side(diff, "del")]).toEqual([before, after]);
    }),
  );
});

test("a diff folds long unchanged text, and shows a rewritten text as replaced", () => {
  const long = "same words ".repeat(500);
  expect(String(textDiff(`${long}old`, `${long}new`))).toMatch(
    /^.{0,60}\[…\].{160,180}<del>old<\/del><ins>new<\/ins>/,
  );
  expect(String(textDiff("a\n".repeat(5000), "b\n".repeat(5000))).match(/<ins>|<del>/g)).toEqual([
    "<del>",
    "<ins>",
  ]);
});

test("a link's filter term reads back as the value that it was made from", () => {
  fc.assert(
    fc.property(fc.string({ minLength: 1, unit: fc.constantFrom(...'ab /:*-~"\\') }), (value) => {
      expect(parseFilter(term("label", value), ["label"]).terms).toEqual([
        { field: "label", value, negated: false },
      ]);
    }),
  );
});

test("a very long reply is cut, and says where all of it is", () => {
  const block = String(jsonBlock({ start: 1, text: "x".repeat(5_000_000) }, "/v1/events/1"));
  expect(block.length).toBeLessThan(500_000);
  expect(linksOf({ text: block })).toEqual(["/v1/events/1"]);
});

test.each([
  ["a cat and a dog", "a", 2],
  ["café, cafés, décafé", "café", 1],
  ["кот и котлета", "кот", 1],
  ["配送先のapi住所", "api", 1],
  ["配送先の住所が逆", "住所", 1],
  ["c++ or c+", "c++", 1],
])("in %j, a search marks %j %i times", (text, word, times) => {
  const pieces = splitAtMatches(text, [word]);
  expect(pieces.filter((_, at) => at % 2 === 1)).toEqual(Array(times).fill(word));
  expect(pieces.join("")).toBe(text);
});
