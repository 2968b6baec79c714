import { stripVTControlCharacters } from "node:util";
import stringWidth from "string-width";
import { afterAll, expect, test } from "vitest";
import { harmlessData } from "../../cli/output/harmless.ts";
import { createStyle } from "../../cli/output/screen.ts";
import { draw } from "../../cli/query/view.ts";
import { generic, gist, withShortRefs } from "../../cli/views/kit/index.ts";
import { catalog } from "../../queries/catalog.ts";
import { createDemo } from "../../sandbox/demo/index.ts";
import { createMirror } from "../support/mirror.ts";

const now = new Date("2026-06-01T12:00:00Z");
const demo = createDemo({ now });
const screenOf = (width, color = false) => ({ width, now, style: createStyle(color) });

async function mirrorDemo() {
  for (const chapter of demo.chapters) chapter.play();
  const project = demo.world.addProject({ path: `${demo.group}/wide` });
  const text = `${"配送先の住所が逆になる👩‍👩‍👧".repeat(8)}\t${"x".repeat(300)}\n\`\`\`\n${"    y ".repeat(60)}`;
  const issue = demo.world.openIssue(project, { title: text.slice(0, 200), description: text });
  demo.world.comment(issue, { body: text, thread: true });
  const synced = await createMirror(demo.world);
  await synced.sync({ groups: [demo.group] });
  return synced;
}

const mirror = await mirrorDemo();
afterAll(() => mirror.close());

async function drawer(name, input) {
  const query = catalog().find((each) => each.name === name);
  const data = harmlessData((await mirror.ask(name, input)).data);
  return (screen) => draw(query, data, screen);
}

test.each([
  ...[
    "projects",
    "labels",
    "milestones",
    "issues",
    "merge_requests",
    "discussions",
    "references",
    "paths",
  ].map((name) => [name, {}]),
  ...["todos", "counts", "status", "runs", "events"].map((name) => [name, {}]),
  ["issue", { ref: demo.examples.editedIssue }],
  ["issue", { ref: "wide#1" }],
  ["merge_request", { ref: demo.examples.reviewedMergeRequest }],
  ["discussions", { include_notes: 2 }],
  ["notes", { include_system: true }],
  ["run", { id: 1 }],
  ["event", { position: 4 }],
])("%s %j fits any terminal, and colour changes nothing else", async (name, input) => {
  const drawn = await drawer(name, input);
  for (const width of [40, 60, 80, 140]) {
    const text = await drawn(screenOf(width));
    expect(text).toMatch(/\w/);
    expect(text).not.toMatch(/undefined|NaN|\[object/);
    // An item's address stays whole, to be clicked.
    expect(text.split("\n").filter((line) => stringWidth(line) > width && !/^http\S+$/.test(line))).toEqual(
      [],
    );
    const colored = stripVTControlCharacters(await drawn(screenOf(width, true)));
    expect(colored.replace(/ +$/gm, "")).toBe(text.replace(/ +$/gm, ""));
  }
});

test("a merge request shows each review thread with its lines, its resolution and all its words", async () => {
  const input = { ref: demo.examples.reviewedMergeRequest };
  const { discussions } = (await mirror.ask("merge_request", input)).data;
  const text = await (await drawer("merge_request", input))(screenOf(60));
  const range = discussions.find(({ line_start, line_end }) => line_start < line_end);
  expect(text).toContain(`┌ ${range.path}:${range.line_start}-${range.line_end} · resolved`);
  const squeezed = (words) => words.replace(/[\s│]/g, "");
  for (const note of discussions.flatMap(({ notes }) => notes).filter(({ system }) => !system)) {
    expect(squeezed(text)).toContain(squeezed(note.body));
  }
});

test("references are shortened only as far as they stay distinct", () => {
  const shown = (...refs) => withShortRefs(refs, screenOf(80), (short) => refs.map(short).join(" "));
  expect(shown("a/api#1", "a/api!2")).toBe("a/api\n#1 !2");
  expect(shown("a/api#1", "b/c/web#1")).toBe("api#1 web#1");
  expect(shown("a/api#1", "b/api#1")).toBe("a/api#1 b/api#1");
});

test("a system note loses its markup, and a comment keeps it", () => {
  const body = '<p>changed title from <code class="idiff">a <span>&lt;b&gt;</span></code></p>';
  expect(gist({ system: true, body })).toBe('changed title from "a <b>"');
  expect(gist({ system: false, body })).toBe(body);
});

test("data without a view of its own is drawn as fields and tables", () => {
  const data = {
    id: 12345,
    size: 12345,
    ok: true,
    parts: [{ name: "a", seen_at: "2026-05-29T12:00:00.000Z" }],
  };
  expect(generic(data, screenOf(80))).toBe(
    "id    12345\nsize  12,345\nok    yes\n\nParts\n  NAME  SEEN AT\n  a     3d ago",
  );
});
