import type { CommandSpec } from "../shell/command.ts";

export const COMPLETION_COMMANDS: CommandSpec[] = [
  {
    name: "completions",
    summary: "Print a script for tab completion",
    group: "Set up",
    arguments: [{ syntax: "<shell>", description: "Your shell", choices: ["bash", "zsh", "fish"] }],
    examples: [
      "labbook completions bash > ~/.local/share/bash-completion/completions/labbook",
      "labbook completions zsh > ~/.zfunc/_labbook",
      "labbook completions fish > ~/.config/fish/completions/labbook.fish",
    ],
    load: () => import("./completions.ts"),
  },
  {
    name: "__complete",
    summary: "List what may come next on a command line",
    group: "Set up",
    hidden: true,
    arguments: [
      { syntax: "<line>", description: "The line up to the cursor" },
      { syntax: "[replaced]", description: "The part of its last word that the shell will replace" },
    ],
    examples: [],
    load: () => import("./completions-candidates.ts"),
  },
];
