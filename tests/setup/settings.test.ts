import { lstatSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { changeConfigFile } from "../../base/config-file.ts";
import { inspectSettings, loadSettings } from "../../base/settings.ts";
import { findToken } from "../../base/token.ts";
import { scratchFolders } from "./scratch.ts";

const folder = scratchFolders();
const saved = (content) => folder({ "config.json": content });
const load = (content, env = {}) => loadSettings({ home: saved(content) }, env);

function faultsOf(content, env = {}) {
  const home = saved(content);
  const { faults } = inspectSettings({ home }, env);
  return faults.map(
    ({ message, details }) => `${message.replace(join(home, "config.json"), "FILE")} ${details.suggestion}`,
  );
}

const CLEAN =
  '{\n  "gitlabUrl": "https://git.example.com",\n  "tokenCommand": "pass café",\n  "concurrency": 4\n}\n';
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", utf16(`\ufeff${CLEAN}`)],
  ["UTF-16 without its mark", utf16(CLEAN)],
  ["big-endian UTF-16", utf16(`\ufeff${CLEAN}`).swap16()],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["comments", `// Mine\n${CLEAN.replace("4", '4 /* "concurrency": 8 */')}`],
  ["a trailing comma", CLEAN.replace("4", "4,")],
  ["a number in quotes", CLEAN.replace("4", '" 4"')],
])("a file with %s reads as the clean one", (_, content) => {
  expect(load(content)).toMatchObject({
    gitlabUrl: "https://git.example.com",
    tokenCommand: "pass café",
    concurrency: 4,
  });
});

test.each([
  [
    "a misspelt key",
    '// "gitlabUlr"\n{"gitlabUlr": "x"}',
    /^FILE, line 2, column 2: .* Did you mean "gitlabUrl"\?/,
  ],
  ["a key in snake case", '{"default_project": "x"}', /Did you mean "defaultProject"\?/],
  ["a short key", '{"token": "x"}', /Did you mean "gitlabToken"\?/],
  ["a key set twice", '{"daemon": true,\n"daemon": false}', /^FILE, line 2, column 1: "daemon" is set twice/],
  ["curly quotes", "{“daemon”: true}", /^FILE, line 1, column 2: unexpected character U\+201C/],
  ["a missing comma", '{"daemon": true\n"graphql": true}', /^FILE, line 2, column 1: comma expected/],
  ["a code page", Buffer.from(CLEAN, "latin1"), /^FILE, line 3, column 28: this is not UTF-8/],
  ["single backslashes", '{"caFile": "C:\\temp\\new.pem"}', /^FILE, line 1, column 2: .* backslash doubled/],
  ["a decimal comma", '{"maxRequestsPerSecond": "2,5"}', /cannot be "2,5"\. It takes a number/],
  ["a list", "[]", /^FILE must hold one JSON object/],
])("%s is named, with its place", (_, content, message) => {
  expect(faultsOf(content)).toEqual([expect.stringMatching(message)]);
});

test("every fault is found, and no message shows a secret", () => {
  const faults = faultsOf('{"gitlabToken": "hunter 2", "gitlabUrl": "ftp://me:hunter@host", "colour": 1}');
  expect(faults).toHaveLength(3);
  expect([...faults, ...faultsOf('{"gitlabToken": hunter}')].join()).not.toContain("hunter");
});

test("a folder in the file's place is named", () => {
  const home = folder();
  mkdirSync(join(home, "config.json"));
  expect(() => loadSettings({ home }, {})).toThrow(/config.json is a folder/);
});

test.each([
  ["git.example.com", "https://git.example.com"],
  ["localhost:8080/", "http://localhost:8080"],
  ["HTTPS://Git.Example.com/git/api/v4/\r\n", "https://git.example.com/git"],
  ["https://git.example.com/api/v4/projects?page=2", "https://git.example.com"],
  ["https://me:secret@git.example.com/users/sign_in", "https://git.example.com"],
  ['"https://git.example.com"', "https://git.example.com"],
  [" ", undefined],
])("GITLAB_URL=%j is %s", (GITLAB_URL, meant) => {
  expect(load("", { GITLAB_URL }).gitlabUrl).toBe(meant);
});

test.each([
  "https:/git.example.com",
  "https//git.example.com",
  "git.example.com/a/b.git",
  "git.example.com/a/b/-/issues",
])("GITLAB_URL=%s is refused", (GITLAB_URL) =>
  expect(faultsOf("", { GITLAB_URL })).toEqual([expect.stringMatching(/^GITLAB_URL cannot be/)]),
);

test("a token is read without what surrounds it, wherever it comes from", async () => {
  for (const GITLAB_TOKEN of ["abc123\n", " abc123\r\n", '"abc123"']) {
    expect(await findToken(load("", { GITLAB_TOKEN }))).toBe("abc123");
  }
  const printing = (tokenCommand) => findToken(load(JSON.stringify({ tokenCommand })));
  for (const token of ["abc123\r\nlogin: ana\r\n", utf16("\ufeffabc123\r\n")]) {
    expect(await printing(`cat '${join(folder({ token }), "token")}'`)).toBe("abc123");
  }
  await expect(printing("cat")).rejects.toThrow("printed no token");
  await expect(printing("kill -INT $$")).rejects.toMatchObject({ code: "INTERRUPTED" });
  await expect(printing("glpat-pasted-by-mistake")).rejects.toThrow(/failed \(.*\[token\].*not found/);
});

test("changing a file keeps its comments, other keys, line ends and link", async () => {
  const before = '// Work\r\n{\r\n\t"gitlabUrl": "old", // ours\r\n\t"concurrency": 2 // slow VPN\r\n}\r\n';
  const file = join(folder(), "config.json");
  symlinkSync(join(saved(utf16(`\ufeff${before}`)), "config.json"), file);
  await changeConfigFile(file, { gitlabUrl: "new", defaultProject: "a/b", tokenCommand: undefined });
  expect(readFileSync(file, "utf8")).toBe(
    before.replace("old", "new").replace("{", '{\r\n\t"defaultProject": "a/b",'),
  );
  expect(lstatSync(file).isSymbolicLink()).toBe(true);
});

test.each(["", "{}", "// Later", '{"daemon":true,}', "{ // None yet\n}"])(
  "%j can be changed",
  async (content) => {
    const home = saved(content);
    await changeConfigFile(join(home, "config.json"), { defaultProject: "a/b", tokenCommand: 'say "x"' });
    expect(loadSettings({ home }, {})).toMatchObject({ defaultProject: "a/b", tokenCommand: 'say "x"' });
  },
);
