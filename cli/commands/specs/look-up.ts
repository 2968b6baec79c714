import type { CommandSpec } from "../../shell/command.ts";

/** These stand among the queries in the help. */
export const LOOK_UP_COMMANDS: CommandSpec[] = [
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
    load: () => import("../sql.ts"),
  },
  {
    name: "embed",
    summary: "Embed the texts that have no vectors yet, for search by meaning",
    group: "Search and explain",
    options: [
      { flags: "--retry-failed", description: "Try again the texts that the embedder refused" },
      { flags: "--full", description: "Delete every vector, of any model, and embed all texts again" },
    ],
    examples: ["labbook embed", "labbook embed --retry-failed"],
    load: () => import("../embed.ts"),
  },
];
