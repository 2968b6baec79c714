import type { CommandSpec } from "../shell/command.ts";

const named = (description: string) => [{ syntax: "<name>", description }];

export const READER_COMMANDS: CommandSpec[] = [
  {
    name: "rebuild",
    summary: "Replay the log into fresh tables, with no network",
    group: "Audit",
    arguments: [{ syntax: "[projections...]", description: "As status lists them; all without any" }],
    options: [
      {
        flags: "--check",
        description: "Only compare the replay with the live tables; exit 19 on a difference",
      },
    ],
    examples: ["labbook rebuild", "labbook rebuild notes", "labbook rebuild --check"],
    load: () => import("./rebuild.ts"),
  },
  {
    name: "snapshot create",
    summary: "Keep what the mirror knew at a moment, for any query's --snapshot",
    group: "Audit",
    arguments: named("What to call it"),
    options: [
      { flags: "--at <when>", description: "A time, run:ID (that run's end) or position:N; now without it" },
      { flags: "--ttl <duration>", description: "Delete it after this long, such as 7d" },
    ],
    examples: [
      "labbook snapshot create release --at 2026-03-04",
      "labbook snapshot create before --at run:12 --ttl 7d",
    ],
    load: async () => ({ run: (await import("./snapshot.ts")).create }),
  },
  {
    name: "snapshot delete",
    summary: "Delete a snapshot",
    group: "Audit",
    arguments: named("The snapshot"),
    examples: ["labbook snapshot delete release"],
    load: async () => ({ run: (await import("./snapshot.ts")).remove }),
  },
  {
    name: "sql",
    summary: "Run a read-only SQL query on the tables",
    group: "Look up",
    arguments: [{ syntax: "<query...>", description: "One query, or - to read it from stdin" }],
    options: [
      { flags: "--snapshot <name>", description: "Answer from this snapshot" },
      { flags: "--query-timeout <duration>", description: "Stop it after this long (30s)" },
    ],
    examples: [
      'labbook sql "select state, count(*) from items group by state"',
      "labbook sql - < report.sql",
    ],
    load: () => import("./sql.ts"),
  },
  {
    name: "token create",
    summary: "Make a token for the HTTP API",
    group: "Set up",
    arguments: named("Whose it is, or what it is for"),
    options: [
      {
        flags: "--projects <pattern>",
        description: "Only these: a project, a group, or a path with *",
        many: true,
      },
      {
        flags: "--admin",
        description: "Also confidential issues, internal notes, todos, raw events and earlier text",
      },
    ],
    examples: ["labbook token create dashboard --projects 'acme/*'", "labbook token create ops --admin"],
    load: async () => ({ run: (await import("./token.ts")).create }),
  },
  {
    name: "token list",
    summary: "List the API's tokens",
    group: "Set up",
    examples: ["labbook token list"],
    load: async () => ({ run: (await import("./token.ts")).list }),
  },
  {
    name: "token revoke",
    summary: "Revoke a token, at once and on every server of its database",
    group: "Set up",
    arguments: named("The token's name"),
    examples: ["labbook token revoke dashboard"],
    load: async () => ({ run: (await import("./token.ts")).revoke }),
  },
];
