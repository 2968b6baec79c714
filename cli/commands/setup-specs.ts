import type { CommandSpec } from "../shell/command.ts";

const group = "Set up";

export const SETUP_COMMANDS: CommandSpec[] = [
  {
    name: "init",
    summary: "Check a GitLab, a token and a project, and save them as settings",
    group,
    options: [
      { flags: "-p, --project <project>", description: "The default project: a path, an id or a URL" },
      {
        flags: "--token-command <command>",
        description: "A command that prints the token, which is never saved",
      },
      { flags: "-y, --yes", description: "Ask nothing, and take the host of the git remote" },
    ],
    examples: [
      "labbook init",
      "labbook init --gitlab-url gitlab.example.com -p group/project --token-command 'pass show gitlab' --yes",
    ],
    load: () => import("./init/run.ts"),
  },
  {
    name: "doctor",
    summary: "Check the whole setup and give the fix for each fault; exit 19 on a failure",
    group,
    examples: ["labbook doctor"],
    load: () => import("./doctor/run.ts"),
  },
  {
    name: "cron install",
    summary: "Sync this mirror regularly, from your crontab",
    group,
    options: [
      { flags: "--every <duration>", description: "An even part of an hour or a day", fallback: "15min" },
    ],
    examples: ["labbook cron install", "labbook cron install --every 2h"],
    load: async () => ({ run: (await import("./cron/run.ts")).install }),
  },
  {
    name: "cron status",
    summary: "Show this mirror's crontab line, and how it last ran",
    group,
    examples: ["labbook cron status"],
    load: async () => ({ run: (await import("./cron/run.ts")).status }),
  },
  {
    name: "cron uninstall",
    summary: "Remove this mirror's crontab line",
    group,
    examples: ["labbook cron uninstall"],
    load: async () => ({ run: (await import("./cron/run.ts")).uninstall }),
  },
];
