import type { CommandSpec } from "../../shell/command.ts";

const group = "Audit";

export const AUDIT_COMMANDS: CommandSpec[] = [
  {
    name: "rebuild",
    summary: "Replay the log into fresh tables, with no network",
    group,
    arguments: [{ syntax: "[projections...]", description: "As status lists them; all without any" }],
    options: [
      {
        flags: "--check",
        description: "Only compare the replay with the live tables; exit 19 on a difference",
      },
    ],
    examples: ["labbook rebuild", "labbook rebuild notes", "labbook rebuild --check"],
    load: () => import("../rebuild.ts"),
  },
  {
    name: "snapshot create",
    summary: "Keep what the mirror knew at a moment, for any query's --snapshot",
    group,
    arguments: [{ syntax: "<name>", description: "What to call it" }],
    options: [
      { flags: "--at <when>", description: "A time, run:ID (that run's end) or position:N; now without it" },
      { flags: "--ttl <duration>", description: "Delete it after this long, such as 7d" },
    ],
    examples: [
      "labbook snapshot create release --at 2026-03-04",
      "labbook snapshot create before --at run:12 --ttl 7d",
    ],
    load: async () => ({ run: (await import("../snapshot.ts")).create }),
  },
  {
    name: "snapshot delete",
    summary: "Delete a snapshot",
    group,
    arguments: [{ syntax: "<name>", description: "The snapshot" }],
    examples: ["labbook snapshot delete release"],
    load: async () => ({ run: (await import("../snapshot.ts")).remove }),
  },
  {
    name: "log verify",
    summary: "Check the log's hash chain and every body's digest",
    group,
    options: [
      { flags: "--expect <hash>", description: "A head hash that was noted earlier, and must be in the log" },
    ],
    examples: ["labbook log verify", 'labbook log verify --expect "$(cat head.txt)"'],
    load: () => import("../log-verify.ts"),
  },
  {
    name: "log copy",
    summary: "Make or extend a verified copy of the log",
    group,
    arguments: [{ syntax: "<target>", description: "A folder, or kafka://host:port/topic" }],
    examples: ["labbook log copy /mnt/backup/labbook", "labbook log copy kafka://localhost:9092/labbook"],
    load: () => import("../log-copy.ts"),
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
    load: () => import("../redact.ts"),
  },
  {
    name: "projects remove",
    summary: "Stop syncing a project, and drop it from all answers",
    group,
    arguments: [{ syntax: "<project>", description: "Its id, its path or an unambiguous part of that" }],
    examples: ["labbook projects remove group/project"],
    load: () => import("../projects-remove.ts"),
  },
];
