import { Writable } from "node:stream";
import { expect, test } from "vitest";
import { DIAGRAMS } from "../../cli/output/diagrams.ts";
import { createOutput } from "../../cli/output/output.ts";
import { createTerminal } from "../../cli/output/terminal.ts";
import { withProgress } from "../../cli/shell/waiting.ts";

function sink() {
  const stream = new Writable({
    write(chunk, _, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: "" });
}

function open(format, options = {}) {
  const [stdout, stderr] = [sink(), sink()];
  const clock = { ms: 0 };
  const terminal = createTerminal({
    stderr,
    live: false,
    quiet: false,
    now: () => new Date(clock.ms),
    ...options,
  });
  return {
    stdout,
    stderr,
    clock,
    terminal,
    output: createOutput({ format, stdout, terminal, watched: false }),
  };
}

test.each([[[[]]], [[[1], [2, 3]]], [[[], [1], [], [2], []]]])(
  "the pages %j make one envelope",
  async (pages) => {
    const { output, stdout } = open("json");
    await output.show(
      pages.map((data, position) => ({ data, meta: { position } })),
      {},
    );
    expect(JSON.parse(stdout.text)).toMatchObject({
      ok: true,
      data: pages.flat(),
      meta: { position: pages.length - 1, next_cursor: null },
    });
  },
);

test("a list that fails halfway does not parse", async () => {
  const { output, stdout } = open("json");
  async function* pages() {
    yield { data: [1] };
    throw new Error("gone");
  }
  await expect(output.show(pages(), {})).rejects.toThrow("gone");
  expect(() => JSON.parse(stdout.text)).toThrow();
});

test("CSV guards text that a spreadsheet would run, and leaves numbers alone", async () => {
  const { output, stdout } = open("csv");
  const cells = ["=1+1", " @x", "-2", -2, ["+a", "b"], 'say "hi"\nthere', [{ a: 1 }], null];
  await output.show([{ data: cells.map((cell, id) => ({ id, cell })) }], {});
  expect(stdout.text).toBe(
    `id,cell\n0,'=1+1\n1,' @x\n2,'-2\n3,-2\n4,"'+a,b"\n5,"say ""hi""\nthere"\n6,"[{""a"":1}]"\n7,\n`,
  );
});

test("JSON lines on stderr carry the run once it is set, and progress is thinned out", () => {
  const { terminal, stderr, clock } = open("json", { json: true, live: true });
  terminal.note("before");
  terminal.setRun(7);
  terminal.debug("hidden");
  terminal.progress("1%");
  clock.ms = 4999;
  terminal.progress("2%");
  clock.ms = 5000;
  terminal.progress("3%");
  terminal.warn("two\nlines");
  const [start, later] = [0, 5000].map((ms) => new Date(ms).toISOString());
  expect(
    stderr.text
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { time: start, level: "info", message: "before" },
    { time: start, level: "info", run: 7, message: "1%" },
    { time: later, level: "info", run: 7, message: "3%" },
    { time: later, level: "warn", run: 7, message: "two\nlines" },
  ]);
});

test("a query that waits shows how far the reader is, and then clears the line", async () => {
  const shown = [];
  let answer = () => {};
  const work = new Promise((resolve) => {
    answer = resolve;
  });
  const engine = { state: async () => ({ head: 2000, position: 500 }) };
  const terminal = {
    progress(line) {
      shown.push(line);
      answer("done");
    },
  };
  expect(await withProgress(work, engine, terminal)).toBe("done");
  expect(shown).toEqual(["Catching up with the log: 25% of 2,000 log events", null]);
});

test("a title cannot leave its label in a diagram", () => {
  const rows = [
    {
      source: "a/b!1",
      source_title: '"] <b>\n%%{x} \\',
      type: "closes",
      target: "c/d#2",
      target_title: null,
    },
  ];
  expect(DIAGRAMS.mermaid(rows)).toEqual([
    "flowchart LR",
    '  n1["a/b!1<br>#34;] #60;b#62; #37;#37;{x} #92;"]',
    '  n2["c/d#35;2"]',
    "  n1 ==>|closes| n2",
    "  style n2 stroke-dasharray: 4 4",
  ]);
  expect(DIAGRAMS.dot(rows)).toContain(String.raw`  n1 [label="a/b!1\n\"] <b> %%{x} \\"];`);
});

test("one object is one CSV row, with its nested fields as columns", async () => {
  const { output, stdout } = open("csv");
  await output.show([{ data: { issues: { total: 3, opened: 1 }, ok: true } }], { columns: ["issues", "ok"] });
  expect(stdout.text).toBe("issues.total,issues.opened,ok\n3,1,true\n");
});

test("a warning breaks between words on a terminal only", () => {
  const { terminal, stderr } = open("table");
  terminal.warn("one two three four five");
  Object.assign(stderr, { isTTY: true, columns: 12 });
  terminal.warn("one two three four five");
  expect(stderr.text).toBe("Warning: one two three four five\nWarning: one\ntwo three\nfour five\n");
});
