import type { CommandSpec } from "../../shell/command.ts";

const group = "Agents";

export const AGENT_COMMANDS: CommandSpec[] = [
  {
    name: "mcp",
    summary: "Offer the queries as MCP tools, over stdin and stdout",
    group,
    examples: ["labbook mcp", "labbook mcp --home ~/mirrors/work"],
    load: () => import("../mcp.ts"),
  },
  {
    name: "robot-docs",
    summary: "Describe every command, flag, answer and exit code, for an agent",
    group,
    options: [{ flags: "--brief", description: "Only the names of flags and fields, and no schemas" }],
    examples: ["labbook robot-docs --brief", "labbook robot-docs | jq .data.answers.issues"],
    load: () => import("../robot-docs/run.ts"),
  },
];
