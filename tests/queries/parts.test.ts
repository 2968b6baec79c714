import { describe, expect, test } from "vitest";
import { parseFilter } from "../../queries/parts/filter.ts";
import { readCursor, writeCursor } from "../../queries/parts/paging.ts";
import { parseRef } from "../../queries/parts/ref.ts";
import { parseTime } from "../../queries/parts/time.ts";

describe("times", () => {
  const now = new Date("2026-03-31T12:00:00Z");

  test.each([
    ["30min", "2026-03-31T11:30:00.000Z"],
    ["12h", "2026-03-31T00:00:00.000Z"],
    [" 2W ", "2026-03-17T12:00:00.000Z"],
    ["7 days ago", "2026-03-24T12:00:00.000Z"],
    ["1m", "2026-03-01T12:00:00.000Z"],
    ["1y", "2025-03-31T12:00:00.000Z"],
    ["999999y", "0001-01-01T00:00:00.000Z"],
    ["yesterday", "2026-03-30T00:00:00.000Z"],
    ["2026-3-4", "2026-03-04T00:00:00.000Z"],
    ["25/04/2026", "2026-04-25T00:00:00.000Z"],
    ["04/04/2026", "2026-04-04T00:00:00.000Z"],
    ["2026-03-04 09:30", "2026-03-04T09:30:00.000Z"],
    ["2026-03-04T09:30:00.123456Z", "2026-03-04T09:30:00.123Z"],
    ["2026-03-04T09:30:00-0130", "2026-03-04T11:00:00.000Z"],
    ["2026-03-04T09:30:00 02:00", "2026-03-04T07:30:00.000Z"],
    ["9999-12-31T23:59:59-12:00", "9999-12-31T23:59:59.999Z"],
  ])("%s", (typed, time) => expect(parseTime(typed, now)).toBe(time));

  test("the end of a day is its last millisecond", () => {
    expect(parseTime("2026-03-04", now, "end")).toBe("2026-03-04T23:59:59.999Z");
  });

  test("an ambiguous date is told both readings", () => {
    expect(() => parseTime("03/04/2026", now)).toThrow("2026-03-04 or 2026-04-03");
  });

  test.each([
    "soon",
    "7",
    "-7d",
    "2026-02-30",
    "2026-02-30T10:00Z",
    "0000-01-01",
    "2026-03-04T25:00Z",
    "1/2/26",
  ])("%s is refused", (typed) => expect(() => parseTime(typed, now)).toThrow("is not a time"));
});

describe("REFs", () => {
  test.each([
    ["group/sub/proj#42", "group/sub/proj", "issue", 42],
    ["proj!7", "proj", "merge_request", 7],
    ["#42", undefined, "issue", 42],
    [" 42 ", undefined, undefined, 42],
    ["issue:42", undefined, "issue", 42],
    ["MR:7", undefined, "merge_request", 7],
    ["issues 42", undefined, "issue", 42],
    ["mrs group/proj!7", "group/proj", "merge_request", 7],
    ["issues/tracker#3", "issues/tracker", "issue", 3],
    ["https://git.test/a/b/-/issues/42#note_9", "https://git.test/a/b", "issue", 42],
    ["https://git.test/a/b/-/work_items/42?x=1", "https://git.test/a/b", "issue", 42],
    ["https://git.test/a/b/merge_requests/7/diffs", "https://git.test/a/b", "merge_request", 7],
    ["https://git.test/a/issues/1/-/merge_requests/7", "https://git.test/a/issues/1", "merge_request", 7],
  ])("%s", (typed, project, type, iid) => expect(parseRef(typed)).toEqual({ project, type, iid }));

  test.each(["login fails", "issues !7", "proj#", "#4x", "https://git.test/a/b"])("%s is none", (typed) =>
    expect(parseRef(typed)).toBeUndefined(),
  );
});

describe("the filter box", () => {
  const fields = ["state", "label", "author", "source_branch"];
  const term = (field, value, negated = false) => ({ field, value, negated });

  test("reads fields, quotes, negation and words", () => {
    expect(parseFilter('state:opened label:"needs review" -author:@ana slow -"two words"', fields)).toEqual({
      terms: [
        term("state", "opened"),
        term("label", "needs review"),
        term("author", "@ana", true),
        term(undefined, "slow"),
        term(undefined, "two words", true),
      ],
      text: 'slow -"two words"',
      complaints: [],
    });
  });

  test.each([
    ["label:priority::high", term("label", "priority::high")],
    ["Source-Branch:fix", term("source_branch", "fix")],
    ["label:“needs review”", term("label", "needs review")],
    ['label:"say \\"hi\\""', term("label", 'say "hi"')],
    ['label:"never closed', term("label", "never closed")],
    ["https://git.test/a", term(undefined, "https://git.test/a")],
    ["std::map", term(undefined, "std::map")],
    ["error:", term(undefined, "error:")],
    ["-", term(undefined, "-")],
  ])("%s", (typed, only) =>
    expect(parseFilter(typed, fields)).toMatchObject({ terms: [only], complaints: [] }),
  );

  test("points out an unknown field, and keeps its text", () => {
    const { complaints, text } = parseFilter("lable:bug", fields);
    expect(complaints).toEqual(['The filter has no field "lable:". Did you mean "label:"?']);
    expect(text).toBe("lable:bug");
  });

  test.each(['"', "\\", "-", "a:", 'a:"\\'])("gets through a great many of %s", (piece) => {
    expect(() => parseFilter(piece.repeat(200_000), fields)).not.toThrow();
  });
});

describe("cursors", () => {
  const read = (cursor) => readCursor(cursor, "list", ["timestamptz", "bigint", "text"]);
  const time = "2026-03-04T00:00:00.000Z";

  test("carry their keys", () => expect(read(writeCursor("list", [time, 7, "é"]))).toEqual([time, 7, "é"]));

  test.each([
    "!",
    writeCursor("other", [time, 7, ""]),
    writeCursor("list", [time, 7]),
    writeCursor("list", ["2026-02-30T00:00:00.000Z", 7, ""]),
    writeCursor("list", [time, 1e30, ""]),
    writeCursor("list", [time, 7, "\0"]),
  ])("%s is refused", (cursor) => expect(() => read(cursor)).toThrow("cursor is damaged"));
});
