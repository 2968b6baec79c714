/** Mirrors an invented team from the simulated GitLab, in a home of its own, and serves it. */

import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fromErrorBody, LabbookError } from "../../base/errors.ts";
import { replaceFile } from "../../base/files.ts";
import { absolutePath, makePrivateFolder } from "../../base/home.ts";
import { loadSettings, type Settings } from "../../base/settings.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { sync } from "../../producers/sync.ts";
import { createDemo, type Demo } from "../../sandbox/demo/index.ts";
import { serveSandbox } from "../../sandbox/index.ts";
import type { Reader } from "../reader/calls.ts";
import { withReader } from "../reader/connect.ts";
import { addressOf } from "../serving/address.ts";
import { serve } from "../serving/server.ts";
import { untilStopped } from "../serving/signals.ts";
import type { Invocation, Screen, Terminal } from "../shell/command.ts";
import { shellWord } from "../shell/programs.ts";
import { lines, paragraphs } from "../views/kit/index.ts";

const SNAPSHOT = "first-sync";

function homeFor(given: unknown): string {
  if (given === undefined) return mkdtempSync(join(tmpdir(), "labbook-demo-"));
  const folder = absolutePath(String(given));
  if (!existsSync(folder) || readdirSync(folder).length === 0) return folder;
  throw new LabbookError("USAGE", `${folder} is not empty, and the demo needs a home of its own.`, {
    suggestion: "Give --home a new folder, or leave it out for a temporary one.",
  });
}

/** The log's clock is the story's, so that the runs lie weeks apart. */
async function play(
  { world, chapters, group }: Demo,
  settings: Settings,
  terminal: Terminal,
  signal: AbortSignal,
) {
  let began = 0;
  const now = () => new Date(world.clock.now().getTime() + performance.now() - began);
  const log = createFileLog({ folder: settings.home.log, now });
  for (const [at, { title, play }] of chapters.entries()) {
    play();
    began = performance.now();
    const { report, error } = await sync({ groups: [group], trigger: "demo" }, { log, settings, signal });
    if (error) throw fromErrorBody(error);
    const { requests, created, changed, gone } = report;
    terminal.note(
      `Sync ${at + 1} of ${chapters.length}. ${title}: ${created} new, ${changed} changed, ${gone} gone, in ${requests} requests.`,
    );
  }
}

function suggestions({ examples }: Demo): [words: string[], why: string][] {
  const { editedIssue, reviewedMergeRequest, path, search, passwordNoteId } = examples;
  return [
    [["issues", "--state", "opened"], "What is open"],
    [["mrs", reviewedMergeRequest], "A merge request with its review"],
    [["search", search], "Search every title, description and comment"],
    [["history", editedIssue], "Edits and deleted comments, which GitLab no longer shows"],
    [["issues", editedIssue, "--at", "run:1"], "The same issue, as the first sync saw it"],
    [["count", "--snapshot", SNAPSHOT], "Any query, in the past"],
    [["who", path], "Who knows a file"],
    [["me"], "What waits for you"],
    [["runs"], "What was synced, and when"],
    [["redact", "--note", String(passwordNoteId), "--yes"], "Erase a pasted password from every record"],
    [["log", "verify"], "Check the log's hash chain"],
  ];
}

interface Tour {
  url: string | null;
  home: string;
  commands: { command: string; why: string }[];
}

const drawTour = ({ url, home, commands }: Tour, { style }: Screen) =>
  paragraphs(
    `\n${url ? `The demo is at ${style.bold(url)}. In another terminal, try:` : "The demo is ready. Try:"}`,
    `  export LABBOOK_HOME=${shellWord(home)}`,
    lines(
      ...commands.flatMap(({ command, why }) => [`  ${style.dim(`# ${why}`)}`, `  ${style.cyan(command)}`]),
    ),
    url && `  curl ${url}/v1/issues`,
    url && "Ctrl-C ends the demo.",
  );

export async function run({ options, terminal, print }: Invocation): Promise<void> {
  const address = addressOf(options);
  const home = homeFor(options.home);
  const demo = createDemo({ now: new Date() });
  const { clock } = demo.world;
  let isLive = false;
  const gitlab = await serveSandbox(demo.world, {
    externalUrl: "https://gitlab.example.com",
    intercept: () => void (isLive && clock.advance(Math.max(0, Date.now() - clock.now().getTime()))),
  });
  const program = process.env.npm_command ? "npx labbook" : "labbook";
  const commands = suggestions(demo).map(([words, why]) => ({
    command: [program, ...words.map(shellWord)].join(" "),
    why,
  }));

  async function present(url: string | null, reader: Reader): Promise<void> {
    const { position } = await reader.catchUp();
    await reader.createSnapshot({ name: SNAPSHOT, at: "run:1" });
    await print({ data: { url, home, commands }, meta: { position } }, drawTour);
    if (url && !process.stdout.isTTY) terminal.note(`labbook is serving the demo at ${url}`);
  }

  try {
    makePrivateFolder(home);
    // The token is the simulated GitLab's. With it saved, `sync` and `verify` work while the demo runs.
    await replaceFile(
      join(home, "config.json"),
      JSON.stringify({ gitlabUrl: gitlab.url, gitlabToken: gitlab.token }),
    );
    // The user's own settings must not point the demo at their log or database.
    const settings = { ...loadSettings({ home }, {}), daemon: false };
    await untilStopped(terminal.note, async (signal) => {
      await play(demo, settings, terminal, signal);
      isLive = true;
      terminal.note("Building the tables. Creating the database takes a few seconds.");
      if (options.serve === false)
        return withReader({ settings, terminal }, (reader) => present(null, reader));
      return serve({ ...address, settings, terminal, signal, orAnyPort: true, onListening: present });
    });
  } finally {
    await gitlab.close();
    if (options.home === undefined && options.serve !== false) rmSync(home, { recursive: true, force: true });
  }
}
