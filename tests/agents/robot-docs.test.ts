import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ERROR_CODES } from "../../base/errors.ts";
import { allCommands } from "../../cli/shell/commands.ts";
import { locate } from "../../cli/shell/locate.ts";
import { miscount, parse } from "../../cli/shell/parse.ts";
import { catalog } from "../../queries/catalog.ts";
import { runCli } from "../support/cli.ts";

const home = join(tmpdir(), "labbook-never-made");
const [full, brief] = await Promise.all([
  runCli(["robot-docs"], { home }),
  runCli(["robot-docs", "--brief"], { home }),
]);
const commands = allCommands(catalog());

test("both forms have every command, answer and exit code, and only the full one has schemas", () => {
  for (const { data } of [full.json, brief.json]) {
    expect(data.commands.map(({ name }) => name)).toEqual(
      commands.flatMap(({ name, hidden }) => (hidden ? [] : name)),
    );
    expect(Object.keys(data.answers)).toEqual(catalog().map(({ name }) => name));
    expect(data.exit_codes.flatMap(({ errors }) => errors).sort()).toEqual(Object.keys(ERROR_CODES).sort());
  }
  expect(full.json.data.answers.issues.schema.items.properties.iid.type).toBe("integer");
  expect(brief.json.data.answers.issues).not.toHaveProperty("schema");
  expect(brief.stdout.length).toBeLessThan(full.stdout.length / 5);
});

test("each command of the quick start is one that labbook takes", () => {
  for (const { labbook } of brief.json.data.quick_start.from_glab) {
    const { command, rest } = locate(labbook.split(" ").slice(1), commands);
    const { args, slip } = parse(rest, command);
    expect(Boolean(!command || slip || miscount(args, command)), labbook).toBe(false);
  }
});
