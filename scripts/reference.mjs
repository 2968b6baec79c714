// Writes docs/reference.md and docs/tables.md from the build in dist/. With --check, it fails where they are stale.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { openApiDocument } from "../dist/api/openapi.js";
import { parseDuration } from "../dist/base/duration.js";
import { ERROR_CODES } from "../dist/base/errors.js";
import { duration } from "../dist/base/setting-kinds.js";
import { SETTINGS } from "../dist/base/setting-list.js";
import { variableOf } from "../dist/base/settings.js";
import { EXIT_CODES } from "../dist/cli/commands/robot-docs/guide.js";
import { describeCommands } from "../dist/cli/shell/describe.js";
import { PROJECTIONS } from "../dist/projections/models/index.js";
import { catalog } from "../dist/queries/catalog.js";

const code = (text) => `\`${text}\``;
const codes = (texts) => texts.map(code).join(", ");
const sentences = (...parts) =>
  parts.flatMap((part) => (part ? `${part.replace(/\.$/, "")}.` : [])).join(" ");
const page = (...blocks) => `${blocks.flat(3).filter(Boolean).join("\n\n")}\n`;
const GENERATED = "`npm run docs` writes this page from the definitions in the source.";

function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length > 0 && [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

const flagRow = ({ spellings, value, description, choices, repeatable, default: fallback }) => [
  code(spellings.join(", ") + (value ? ` ${value.toUpperCase()}` : "")),
  sentences(
    description,
    choices.length > 0 && `One of ${codes(choices)}`,
    repeatable && "Repeatable",
    fallback && `Default ${code(fallback)}`,
  ),
];

/** A flag that means the same in so many commands is described once. */
const SHARED_BY = 4;

function commandSections() {
  const { commands, global_flags } = describeCommands();
  const uses = new Map();
  const keyOf = (flag) => flagRow(flag).join();
  for (const flag of commands.flatMap(({ flags }) => flags))
    uses.set(keyOf(flag), [...(uses.get(keyOf(flag)) ?? []), flag]);
  const shared = [...uses.values()]
    .filter(({ length }) => length >= SHARED_BY)
    .sort((a, b) => b.length - a.length)
    .map(([flag]) => flag)
    .filter(({ name }, at, all) => all.findIndex((each) => each.name === name) === at);
  const isShared = (flag) => shared.some((each) => keyOf(each) === keyOf(flag));

  const section = ({ name, summary, usage, arguments: given, flags, examples }) => [
    `### ${name}`,
    sentences(summary, given.length > 0 && code(usage)),
    table(
      ["Takes", "Meaning"],
      [
        ...given.map(({ syntax, description, choices }) => [
          code(syntax),
          sentences(description, choices && `One of ${codes(choices)}`),
        ]),
        ...flags.filter((flag) => !isShared(flag)).map(flagRow),
      ],
    ),
    flags.some(isShared) &&
      `[Shared flags](#shared-flags): ${codes(flags.filter(isShared).map((flag) => flag.name))}.`,
    `Example: ${code(examples.at(-1))}`,
  ];
  const groups = [...new Set(commands.map(({ group }) => group))];
  const inGroup = (group) => commands.filter((command) => command.group === group);
  const link = ({ name }) => `[${name}](#${name.replaceAll(" ", "-")})`;
  return [
    "## Commands",
    table(
      ["Group", "Commands"],
      groups.map((group) => [group, inGroup(group).map(link).join(", ")]),
    ),
    "### Flags of every command",
    table(["Flag", "Meaning"], global_flags.map(flagRow)),
    "### Shared flags",
    table(["Flag", "Meaning"], shared.map(flagRow)),
    groups.flatMap(inGroup).map(section),
  ];
}

function routeRows() {
  const operations = Object.entries(openApiDocument().paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { summary }]) => ({
      route: `${method.toUpperCase()} ${path}`,
      summary,
    })),
  );
  return operations.map(({ route, summary }) => {
    const query = catalog().find((each) => `GET /v1${each.route}` === route);
    return [code(route), query ? code(query.command.name) : "", query ? code(query.name) : "", summary];
  });
}

function fallbackOf({ kind, fallback }) {
  if (kind !== duration || fallback === undefined) return String(fallback ?? "");
  const unit = ["d", "h", "min", "s", "ms"].find((each) => fallback % parseDuration(`1${each}`) === 0);
  return `${fallback / parseDuration(`1${unit}`)}${unit}`;
}

const settingRow = ([key, setting]) => [
  `${code(key)}<br>${code(variableOf(key))}`,
  fallbackOf(setting) && code(fallbackOf(setting)),
  sentences(
    setting.summary,
    /number|one of/.test(setting.kind.expects) && `It takes ${setting.kind.expects}`,
  ),
];

const reference = () =>
  page(
    "# Reference",
    `[Commands](#commands), [routes](#routes), [exit codes](#exit-codes) and [settings](#settings). ${GENERATED}`,
    commandSections(),
    "## Routes",
    "A query's parameters are its command's flags, with underscores for dashes. `/openapi.json` has the schemas, and [MCP](agents.md) is at `POST /mcp`.",
    table(["Route", "Command", "MCP tool", "Purpose"], routeRows()),
    "## Exit codes",
    table(
      ["Exit", "Meaning", "`error.code` and its HTTP status"],
      EXIT_CODES.map((exit) => [
        exit.code,
        exit.meaning,
        exit.errors.map((name) => `${code(name)} ${ERROR_CODES[name].status}`).join(", "),
      ]),
    ),
    "## Settings",
    "A flag wins over the environment, and that over `config.json` in the home (`--home`, `LABBOOK_HOME`). A duration is written `30s`, `15min`, `12h`, `7d`, `2w`, `6m` (months) or `1y`. In the environment, a list has commas between its entries.",
    table(["Key and variable", "Default", "Meaning"], Object.entries(SETTINGS).map(settingRow)),
  );

const tableSection = ({ name: projection }, { name, summary, columns, scope, identity }) => [
  `## ${name}`,
  sentences(
    summary,
    `Projection ${code(projection)}`,
    scope.length + identity.length > 0 && `Key: ${codes([...scope, ...identity])}`,
  ),
  Object.entries(columns)
    .map(([column, type]) => `${code(column)} ${type}`)
    .join(", "),
];

const tables = () =>
  page(
    "# Tables",
    `What \`labbook sql\` reads. ${GENERATED} Tables and columns keep their names and types in later releases, which may add more. Only the \`search_*\` and \`reference_places\` tables are labbook's own business, and may change.`,
    "A `?` after a type means that the column may be null. Every table also has `position`: the log position at which the row last changed.",
    PROJECTIONS.flatMap((projection) => projection.tables.map((each) => tableSection(projection, each))),
  );

for (const [name, text] of Object.entries({ "reference.md": reference(), "tables.md": tables() })) {
  const file = new URL(`../docs/${name}`, import.meta.url);
  if (!process.argv.includes("--check")) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, "utf8").replaceAll("\r\n", "\n") !== text) {
    console.error(`docs/${name} is stale. Run \`npm run docs\`.`);
    process.exitCode = 1;
  }
}
