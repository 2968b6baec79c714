import type { CommandSpec } from "../../shell/command.ts";

const group = "Set up";

export const SETUP_COMMANDS: CommandSpec[] = [
  {
    name: "token create",
    summary: "Make a token for the HTTP API",
    group,
    arguments: [{ syntax: "<name>", description: "Whose it is, or what it is for" }],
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
    load: async () => ({ run: (await import("../token.ts")).create }),
  },
  {
    name: "token list",
    summary: "List the API's tokens",
    group,
    examples: ["labbook token list"],
    load: async () => ({ run: (await import("../token.ts")).list }),
  },
  {
    name: "token revoke",
    summary: "Revoke a token, at once and on every server of its database",
    group,
    arguments: [{ syntax: "<name>", description: "The token's name" }],
    examples: ["labbook token revoke dashboard"],
    load: async () => ({ run: (await import("../token.ts")).revoke }),
  },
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
    load: () => import("../init/run.ts"),
  },
  {
    name: "doctor",
    summary: "Check the whole setup and give the fix for each fault; exit 19 on a failure",
    group,
    examples: ["labbook doctor"],
    load: () => import("../doctor/run.ts"),
  },
  {
    name: "cron install",
    summary: "Sync this mirror regularly, from your crontab",
    group,
    options: [
      { flags: "--every <duration>", description: "An even part of an hour or a day", fallback: "15min" },
    ],
    examples: ["labbook cron install", "labbook cron install --every 2h"],
    load: async () => ({ run: (await import("../cron/run.ts")).install }),
  },
  {
    name: "cron status",
    summary: "Show this mirror's crontab line, and how it last ran",
    group,
    examples: ["labbook cron status"],
    load: async () => ({ run: (await import("../cron/run.ts")).status }),
  },
  {
    name: "cron uninstall",
    summary: "Remove this mirror's crontab line",
    group,
    examples: ["labbook cron uninstall"],
    load: async () => ({ run: (await import("../cron/run.ts")).uninstall }),
  },
  {
    name: "completions",
    summary: "Print a script for tab completion",
    group,
    arguments: [{ syntax: "<shell>", description: "Your shell", choices: ["bash", "zsh", "fish"] }],
    examples: [
      "labbook completions bash > ~/.local/share/bash-completion/completions/labbook",
      "labbook completions zsh > ~/.zfunc/_labbook",
      "labbook completions fish > ~/.config/fish/completions/labbook.fish",
    ],
    load: () => import("../completions/scripts.ts"),
  },
  {
    name: "__complete",
    summary: "List what may come next on a command line",
    group,
    hidden: true,
    arguments: [
      { syntax: "<line>", description: "The line up to the cursor" },
      { syntax: "[replaced]", description: "The part of its last word that the shell will replace" },
    ],
    examples: [],
    load: () => import("../completions/candidates.ts"),
  },
];
