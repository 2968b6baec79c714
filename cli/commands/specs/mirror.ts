import type { CommandSpec, OptionSpec } from "../../shell/command.ts";

const group = "Mirror and serve";

const PROJECTS = [
  {
    syntax: "[projects...]",
    description: "A path, an id, a web URL or a clone URL; all that are known without any",
  },
];

const FETCHING: OptionSpec[] = [
  {
    flags: "-g, --group <group>",
    description: "All its projects, its subgroups' and later ones too",
    many: true,
  },
  { flags: "-p, --project <project>", description: "The same as naming it", many: true },
  { flags: "--timings", description: "Show how long each stage took" },
  { flags: "--skip <kinds>", description: "Kinds not to fetch, such as files,label_events" },
  { flags: "--concurrency <count>", description: "Requests in flight (8)" },
  { flags: "--max-requests-per-second <rate>", description: "A fixed cap on the rate" },
  { flags: "--graphql", description: "Fetch in bulk where the server can (the default)", negatable: true },
  { flags: "--accept-deletions", description: "Go on where most of a project's items have vanished" },
  { flags: "--accept-identity", description: "Go on with another GitLab, another user or no token" },
  { flags: "--trigger <name>", description: "What started the run, for its record (cli)" },
];

const PORT: OptionSpec = { flags: "--port <port>", description: "The port (7373); 0 for any free one" };

const SERVING: OptionSpec[] = [
  PORT,
  { flags: "--host <host>", description: "The address (127.0.0.1); any but loopback needs a token" },
  { flags: "--sync-every <duration>", description: "Sync this often, such as 1min" },
];

export const MIRROR_COMMANDS: CommandSpec[] = [
  {
    name: "demo",
    summary: "Mirror an invented team from a simulated GitLab, and serve it",
    group,
    options: [
      PORT,
      {
        flags: "--serve",
        description: "Serve it (the default); without, keep its home and end",
        negatable: true,
      },
    ],
    examples: ["labbook demo", "labbook demo --no-serve --home ./demo"],
    load: () => import("../demo.ts"),
  },
  {
    name: "sync",
    summary: "Fetch what has changed on GitLab",
    group,
    arguments: PROJECTS,
    options: [
      { flags: "--issue <number>", description: "Fetch just this issue; up to 100 items", many: true },
      { flags: "--mr <number>", description: "Fetch just this merge request", many: true },
      { flags: "--full", description: "Read everything again" },
      { flags: "--dry-run", description: "Say what is due, and send and write nothing" },
      ...FETCHING,
      { flags: "--serve", description: "Serve the mirror during and after the sync" },
      ...SERVING,
    ],
    examples: [
      "labbook sync https://gitlab.example.com/group/project",
      "labbook sync --group acme",
      "labbook sync",
      "labbook sync group/project --issue 42 --mr 7",
    ],
    load: () => import("../sync.ts"),
  },
  {
    name: "verify",
    summary: "Compare the whole mirror with GitLab",
    group,
    arguments: PROJECTS,
    options: [{ flags: "--repair", description: "Mend the differences" }, ...FETCHING],
    examples: ["labbook verify", "labbook verify group/project --repair"],
    load: () => import("../verify.ts"),
  },
  {
    name: "serve",
    summary: "Serve the API and the web console",
    group,
    options: SERVING,
    examples: ["labbook serve", "labbook serve --port 8080 --sync-every 1min"],
    load: () => import("../serve.ts"),
  },
  {
    name: "stop",
    summary: "End the background reader",
    group,
    examples: ["labbook stop"],
    load: () => import("../stop.ts"),
  },
];
