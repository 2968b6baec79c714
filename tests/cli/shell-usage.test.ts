import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { allCommands } from "../../cli/shell/commands.ts";
import { describeCommands } from "../../cli/shell/describe.ts";
import { GLOBAL_OPTIONS, longOf, optionsOf, spellingsOf } from "../../cli/shell/flags.ts";
import { locate } from "../../cli/shell/locate.ts";
import { miscount, parse } from "../../cli/shell/parse.ts";
import { unknownCommand } from "../../cli/shell/usage.ts";
import { catalog } from "../../queries/catalog.ts";
import { runCli } from "../support/cli.ts";

const folder = mkdtempSync(join(tmpdir(), "labbook-"));
const home = join(folder, "home");
const cli = (...args) => runCli(args, { home });
afterAll(() => rmSync(folder, { recursive: true }));

const commands = allCommands(catalog());

function read(argv, known = commands) {
  const { command, rest } = locate(argv, known);
  return { command, ...parse(rest, command) };
}

test("every command has examples, and each is a valid use of it", () => {
  for (const { name, examples } of commands.filter(({ hidden }) => !hidden)) {
    expect(examples, name).not.toEqual([]);
    for (const example of examples) {
      const words = example.match(/'[^']*'|"[^"]*"|\S+/g);
      const own = words.slice(words.indexOf("labbook") + 1);
      const end = own.findIndex((word) => /^([|>#]|&&)/.test(word));
      const argv = own
        .slice(0, end < 0 ? undefined : end)
        .map((word) => word.replace(/^(['"])(.*)\1$/, "$2"));
      const { command, args, slip } = read(argv);
      expect({ example, slip, isKnown: command !== undefined }).toEqual({ example, isKnown: true });
      expect(miscount(args, command), example).toBe(false);
    }
  }
});

test("no name or spelling is taken twice, and no query's input is hidden by a global flag", () => {
  expect(new Set(commands.map(({ name }) => name)).size).toBe(commands.length);
  for (const command of commands) {
    const spellings = optionsOf(command).flatMap(spellingsOf);
    expect(spellings, command.name).toEqual([...new Set(spellings)]);
  }
  const inputs = catalog().flatMap(({ parameters }) =>
    parameters.map(({ name }) => `--${name.replaceAll("_", "-")}`),
  );
  expect(GLOBAL_OPTIONS.map(longOf).filter((flag) => inputs.includes(flag))).toEqual([]);
});

test("flags may stand anywhere, and a value is never taken for the command", () => {
  const expected = { args: ["7"], options: { home: "mrs", project: "notes", json: true } };
  for (const argv of [
    ["--home", "mrs", "-p", "notes", "-J", "issues", "7"],
    ["issues", "--home=mrs", "7", "-pnotes", "--json"],
  ]) {
    expect(read(argv)).toEqual({ ...expected, command: expect.objectContaining({ name: "issues" }) });
  }
  expect(read(["--color", "issues"]).options).toEqual({ color: "always" });
  expect(read(["--color", "never", "issues"]).options).toEqual({ color: "never" });
  expect(
    read(["mrs", "--no-draft", "--no-wait", "--label", "a", "--label", "-b", "--state", "MERGED"]).options,
  ).toEqual({
    draft: false,
    wait: false,
    label: ["a", "-b"],
    state: "merged",
  });
});

test("a command may have two words, and free text may start with a dash", () => {
  const known = [
    { name: "log verify" },
    { name: "verify" },
    { name: "find", freeText: true, options: [{ flags: "-p, --project <project>" }] },
  ];
  expect(read(["log", "-q", "verify"], known).command.name).toBe("log verify");
  expect(unknownCommand(["log", "verfy"], known).details.suggestion).toBe("Did you mean log verify?");
  expect(unknownCommand(["log"], known).details.candidates).toEqual(["log verify"]);
  expect(read(["find", "-DWITH_SSL", "-p", "api", "-pool", "-qJ", "--", "--json"], known)).toMatchObject({
    args: ["-DWITH_SSL", "-pool", "--json"],
    options: { project: "api", quiet: true, json: true },
  });
});

test.each([
  [["isues"], 'There is no command "isues".', "Did you mean issues?"],
  [["merge-requests"], 'There is no command "merge-requests".', "Did you mean mrs?"],
  [["issues", "--lable", "bug"], 'issues has no flag "--lable".', "Did you mean --label?"],
  [["issues", "--state", "open"], '--state cannot be "open".', "Did you mean opened?"],
  [["issues", "--author", "a", "--author", "b"], "--author is given more than once.", "once"],
  [["issues", "-p"], "--project needs a value.", "--project <project>"],
  [["mrs", "--draft=false"], "--draft takes no value.", "--no-draft"],
  [["issues", "7", "--state", "opened"], "--state is for the list of issues.", "Leave out"],
  [["issues", "--fields", "titel"], 'There is no field "titel".', "Did you mean title?"],
  [["issues", "--format", "dot"], '--format cannot be "dot".', "table, json, jsonl, csv"],
  [["projects", "api"], 'projects does not expect the argument "api".', "labbook projects"],
  [["completions"], "completions needs <shell>.", "labbook completions <shell>"],
])("%j exits 2 with the envelope on stderr, and opens nothing", async (args, message, suggestion) => {
  const { code, stdout, stderr } = await cli(...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(JSON.parse(stderr)).toMatchObject({
    ok: false,
    error: { code: "USAGE", message, suggestion: expect.stringContaining(suggestion) },
  });
  expect(existsSync(home)).toBe(false);
});

test("with a table, an error is text, in the format named after the slip too", async () => {
  const { stderr } = await cli("issues", "--\x1b[2J", "--format", "table");
  expect(stderr).toMatch(/^Error: issues has no flag "--\\u001b\[2J"\.\n/);
});

test("help lists every command within the width, and needs no valid settings", async () => {
  const env = { COLUMNS: "60", GITLAB_URL: "ftp://" };
  const { code, stdout } = await runCli([], { home, env });
  expect(code).toBe(0);
  for (const { name } of describeCommands(catalog()).commands) expect(stdout).toContain(`\n  ${name}`);
  expect(stdout.split("\n").filter((line) => line.length > 60)).toEqual([]);
  expect((await runCli(["help", "mrs"], { home, env })).stdout).toMatch(
    /--\[no-\]draft.*Examples\n {2}labbook mrs/s,
  );
  expect(await runCli(["issues"], { home, env })).toMatchObject({ code: 3, error: { code: "SETTINGS" } });
});

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  expect((await cli("issues", "--version")).stdout).toBe(`${version}\n`);
});
