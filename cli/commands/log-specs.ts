import type { CommandSpec } from "../shell/command.ts";

const group = "Audit";

export const TRUST_COMMANDS: CommandSpec[] = [
  {
    name: "log verify",
    summary: "Check the log's hash chain and every body's digest",
    group,
    options: [
      { flags: "--expect <hash>", description: "A head hash that was noted earlier, and must be in the log" },
    ],
    examples: ["labbook log verify", 'labbook log verify --expect "$(cat head.txt)"'],
    load: () => import("./log-verify.ts"),
  },
  {
    name: "log copy",
    summary: "Make or extend a verified copy of the log",
    group,
    arguments: [{ syntax: "<target>", description: "A folder, or kafka://host:port/topic" }],
    examples: ["labbook log copy /mnt/backup/labbook", "labbook log copy kafka://localhost:9092/labbook"],
    load: () => import("./log-copy.ts"),
  },
  {
    name: "redact",
    summary: "Erase a comment, or an item's title and description, for good",
    group,
    arguments: [{ syntax: "[ref...]", description: "The issue or merge request. Its comments stay" }],
    options: [
      { flags: "--note <id>", description: "The comment with this id, or its URL" },
      { flags: "-p, --project <project>", description: "The project of a REF that names none" },
      { flags: "--yes", description: "Erase it. Without this, only say what would be erased" },
    ],
    examples: ["labbook redact --note 1234", "labbook redact group/project#42 --yes"],
    load: () => import("./redact.ts"),
  },
  {
    name: "projects remove",
    summary: "Stop syncing a project, and drop it from all answers",
    group,
    arguments: [{ syntax: "<project>", description: "Its id, its path or an unambiguous part of that" }],
    examples: ["labbook projects remove group/project"],
    load: () => import("./projects-remove.ts"),
  },
];
