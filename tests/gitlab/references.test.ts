import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  findClosingReferences,
  findMentions,
  findReferences,
  readSystemNote,
} from "../../gitlab/references/index.ts";

const host = "https://git.example.com";
const place = { projectPath: "acme/core/Api", baseUrls: [host, "http://old.example.com:8080/gitlab"] };

/** References as one string, with the place's own path left out. */
const show = (refs) =>
  refs
    .map(
      ({ projectPath, type, iid }) =>
        `${projectPath === place.projectPath ? "" : projectPath}${type === "issue" ? "#" : "!"}${iid}`,
    )
    .join(" ");

describe("findReferences", () => {
  test("gives the full path, the type and the iid", () => {
    expect(findReferences("#1 and web!2", place)).toEqual([
      { projectPath: "acme/core/Api", type: "issue", iid: 1 },
      { projectPath: "acme/core/web", type: "merge_request", iid: 2 },
    ]);
  });

  test.each([
    ["(#1), !2. #3+ #4+s", "#1 !2 #3 #4"],
    ["abc#1", "acme/core/abc#1"],
    ["a/b/c#1 /a/b!2 _a/.b-c.d#3", "a/b/c#1 a/b!2 _a/.b-c.d#3"],
    ["api#1 ACME/core/api#1 #1 #01 a/B#2 a/b#2", "#1 a/B#2"],
    ["#1/#2 #3-#4 #5,#6 !7/!8", "#1 #2 #3 #4 #5 #6 !7 !8"],
    ["GL-7, XGL-8, GL-9a, gl-10", "#7"],
    ["[issue:1] [issue:web/2] [issue:a/b/3] [work_item:4]", "#1 acme/core/web#2 a/b#3 #4"],
    ["[work_item:/a/b/5]", "a/b#5"],
    ["#12a #13_ !14a", "!14"],
    ["#0 #2147483647 #2147483648 !99999999999999999999", "#2147483647"],
    ["见#1。", "#1"],
    ["a/b.git#1 a/b.atom#2 a./b#3 a//b#4 a/-b#5 ...#6", ""],
    ["&1 acme/core&2 [epic:3] acme/core#4 /acme#5", ""],
  ])("short forms: %s", (text, expected) => {
    expect(show(findReferences(text, place))).toBe(expected);
  });

  test.each([
    [`${host}/a/b/-/issues/1`, "a/b#1"],
    [`see ${host}/a/b/issues/1.`, "a/b#1"],
    [`<${host}/a/b/-/issues/incident/2>`, "a/b#2"],
    [`(${host}/acme/core/api/-/work_items/3)`, "#3"],
    [`${host}/a/b/c/-/merge_requests/4/diffs?view=inline#note_123`, "a/b/c!4"],
    [`#9 ${host}/a/b/-/issues/5#6 #7`, "#9 a/b#5 #7"],
    ["http://old.example.com:8080/gitlab/a/b/-/issues/6", "a/b#6"],
    ["https://GIT.example.com/a/b/-/issues/7", "a/b#7"],
    ["http://old.example.com:8080/a/b/-/issues/6", ""],
    ["https://gitlab.com/a/b/-/issues/1 https://other.example/a/b#2 www.other.example/a#3", ""],
    [`${host}.other.example/a/b/-/issues/1 https://other.example/?to=${host}/a/b/-/issues/1`, ""],
    [`${host}/groups/a/b/-/epics/1 ${host}/groups/a/b/-/work_items/2`, ""],
    [`${host}/a/b/-/blob/main/issues/1 ${host}/api/v4/projects/3/issues/1 ${host}/a/b/-/issues/1x`, ""],
  ])("URLs: %s", (text, expected) => {
    expect(show(findReferences(text, place))).toBe(expected);
  });

  test.each([
    ["`#1` ``a ` #2`` #3", "#3"],
    ["```\n#1\n```\n~~~js\n#2\n~~~\n#3", "#3"],
    ["text\r\n\r\n    #1\r\n\r\n#2", "#2"],
    ["- item\n\n    #1", "#1"],
    ["a lone ` and #1", "#1"],
    ["> #1\n\n# Title #2\n\n**#3** _#4_ ~~#5~~", "#1 #2 #3 #4 #5"],
    ["| a |\n|---|\n| #1 |", "#1"],
    ["\\#1 \\!2 web\\#3 \\\\#4 my\\_app#5", "#4 acme/core/my_app#5"],
    ["it&#39;s &num;1", "#1"],
    ["<pre>\n#1\n\n<code>#2</code> #3</pre>\n\n#4", "#4"],
    ["a <CODE>#1</CODE> <a name='x'>#2</a> <b>#3</b>\n\n<style>a { color: #123 }</style>", "#3"],
    ['<details title="a > #1">\n<summary>#2</summary>\n</details>\n\n<!-- #3 -->', "#2"],
    ["[#1](https://other.example) ![#2](#3)", ""],
    [`[a](#1) [b](web!2) [#3](${host}/a/b/-/issues/4) [c](#5-heading)`, "#1 acme/core/web!2 a/b#4"],
    [`[a][x] <a href='!2'>b</a>\n\n[x]: ${host}/a/b/-/issues/1\n[unused]: #3`, "a/b#1 !2"],
  ])("Markdown: %j", (text, expected) => {
    expect(show(findReferences(text, place))).toBe(expected);
  });
});

describe("findClosingReferences", () => {
  const keywords = `close closes closed closing fix fixes fixed fixing resolve resolves resolved resolving
    implement implements implemented implementing`.split(/\s+/);

  test.each(keywords)("%s closes, with at most its first letter in upper case", (word) => {
    const capitalised = word[0].toUpperCase() + word.slice(1);
    const text = `${word} #1. ${capitalised}:  #2. ${word.toUpperCase()} #3. un${word} #4. ${word}#5`;
    expect(show(findClosingReferences(text, place))).toBe("#1 #2");
  });

  test.each([
    ["Closes #1 #2,#3, #4 and #5, and #6 but not #7", "#1 #2 #3 #4 #5 #6"],
    ["Fixes issues #1 and issue web#2, a/b#3+", "#1 acme/core/web#2 a/b#3"],
    ["Fixes #1,\n#2\nFixes\n#3", "#1"],
    ["Fixes ABC-1, GL-2 and [issue:3]", "#2 #3"],
    [`Closes ${host}/a/b/-/issues/1, https://other.example/a/b/-/issues/2 and #3.`, "a/b#1 #3"],
    [`Closes !1, #2. Closes ${host}/a/b/-/merge_requests/3`, ""],
    ["`fixes #1`\n```\ncloses #2\n```", "#1 #2"],
    ["Fixes #1 and closes #2, fixes #1", "#1 #2"],
    ["Fixes #12a. Fixes \\#2. Fixes the bug in #3. Fixes **#4**. Related to #5", ""],
  ])("%j", (text, expected) => {
    expect(show(findClosingReferences(text, place))).toBe(expected);
  });
});

describe("findMentions", () => {
  test.each([
    ["@Ana, @ana and (@ana-bot)", ["ana", "ana-bot"]],
    ["Ask @ana.b. Or @acme/core/team... or @li/ @bo/@cy", ["ana.b", "acme/core/team", "li", "bo", "cy"]],
    ["ana@example.com @ @-x @... @repo.git", []],
    ["`@a` \\@b [@c](https://x.example) https://x.example/@d\n\n    @e\n\n> @f", ["f"]],
    ["@first\\_last &commat;x", ["first_last", "x"]],
  ])("%j", (text, expected) => {
    expect(findMentions(text)).toEqual(expected);
  });
});

describe("any text", () => {
  // Quadratic work on any of these would take minutes, and so fail by the test's time limit.
  test.each([
    ["a/", 1_000_000],
    ["#1 ", 300_000],
    [">", 100_000],
    ["[", 100_000],
    ["[issue:a", 100_000],
    [".", 1_000_000],
    ["1", 1_000_000],
    ["AB-1", 1_000_000],
    ["fix ", 1_000_000],
    ['<a "', 300_000],
    ["<!--", 300_000],
  ])("a long run of %j is read to its end", { timeout: 30_000 }, (unit, length) => {
    const run = unit.repeat(length / unit.length);
    const text = `Fixes ${run}\n\nx @${run}\n\nCloses #7 @zoe`;
    expect(findReferences(text, place).at(-1).iid).toBe(7);
    expect(findClosingReferences(text, place).at(-1).iid).toBe(7);
    expect(findMentions(text).at(-1)).toBe("zoe");
    expect(readSystemNote(`added ~${run} x`, place)).toEqual({ action: "other" });
  });

  test("a fence hides whatever it holds, and nothing after it", () => {
    const piece = fc.constantFrom("#1", "!2", "@a", "<pre>", "<!--", "[", "](", "`", "\\", "\n", " ", "a/b");
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
        const text = `~~~\n${pieces.join("")}\n~~~\n#9 @z`;
        expect([show(findReferences(text, place)), findMentions(text)]).toEqual(["#9", ["z"]]);
      }),
      { seed: 1 },
    );
  });
});
