/** From a command line to an exit code. Every command starts here, so whatever is not always needed loads late. */
import { LabbookError, toErrorBody } from "../../base/errors.ts";
import { loadSettings, type Settings } from "../../base/settings.ts";
import { fieldsOf } from "../output/fields.ts";
import { OutputClosed } from "../output/output.ts";
import type { CommandSpec, Invocation, Terminal } from "./command.ts";
import { allCommands } from "./commands.ts";
import { namedFields } from "./flags.ts";
import { familyOf, type Located, locate } from "./locate.ts";
import { miscount, type Parsed, parse } from "./parse.ts";
import { openStreams, type Streams } from "./streams.ts";
import { finishUnfinished } from "./unfinished.ts";

/** The command has done its work by now, so a slip in `--fields` is no reason to fail. */
function fieldsToShow(data: unknown, options: Parsed["options"], terminal: Terminal): string[] | undefined {
  const named = namedFields(options);
  if (!named) return undefined;
  const known = fieldsOf([data].flat());
  // A column of `sql` may have capitals.
  const spellingsOf = (name: string) => known.filter((each) => each.toLowerCase() === name);
  const stray =
    known.length > 0 && named.find((name) => name !== "minimal" && spellingsOf(name).length === 0);
  if (stray) terminal.warn(`There is no field "${stray}". The fields are ${known.join(", ")}.`);
  if (named.includes("minimal")) return undefined;
  return known.length > 0 ? named.flatMap(spellingsOf) : named;
}

function invocationOf(
  { args, options }: Parsed,
  { terminal, output }: Streams,
  fail: Streams["fail"],
): Invocation {
  let settings: Settings | undefined;
  const invocation: Invocation = {
    args,
    options,
    terminal,
    output,
    wait: options.wait !== false,
    get settings() {
      settings ??= loadSettings(options);
      return settings;
    },
    async print(report, view) {
      const fields = fieldsToShow(report.data, options, terminal);
      const meta = { ...report.meta };
      // Only the envelope shows it.
      if (output.format === "json")
        meta.position ??= await (await import("./position.ts")).logPosition(invocation);
      try {
        await output.show([{ ...report, meta }], {
          view,
          fields,
        });
      } finally {
        if (report.error) fail(report.error);
      }
    },
  };
  return invocation;
}

async function dispatch(
  { command, words }: Located,
  { args, options, slip }: Parsed,
  commands: CommandSpec[],
  invocation: Invocation,
): Promise<void> {
  const { output } = invocation;
  const usage = () => import("./usage.ts");
  if (options.version === true) {
    const { VERSION } = await import("../../base/version.ts");
    const isPlain = !(options.json || options.robot || options.format);
    return isPlain
      ? output.write(`${VERSION}\n`)
      : invocation.print({ data: { version: VERSION }, meta: { position: 0 } }, () => VERSION);
  }
  const family = familyOf(words[0], commands);
  if (!command && words.length > 0 && !(options.help && family.length > 0)) {
    throw (await usage()).unknownCommand(words, commands);
  }
  if (slip && !options.help) throw (await usage()).slipped(slip, command);
  if (!command || options.help) {
    const { commandHelp, overview } = await import("./help.ts");
    const listed = family.length > 0 ? family : commands;
    return output.write(
      `${command ? commandHelp(command, output.screen()) : overview(listed, output.screen())}\n`,
    );
  }
  if (miscount(args, command)) throw (await usage()).miscounted(args, command);
  if (!command.hidden) await finishUnfinished(invocation);
  return (await command.load()).run(invocation);
}

export async function runShell(argv: string[]): Promise<number> {
  const commands = allCommands();
  const located = locate(argv, commands);
  const parsed = parse(located.rest, located.command);
  const streams = openStreams(parsed.options);
  let exitCode = 0;
  const fail: Streams["fail"] = (error) => (exitCode = streams.fail(error));

  function report(error: unknown): number {
    if (error instanceof OutputClosed) return exitCode;
    if (process.env.LABBOOK_DEBUG) console.error(error);
    return fail(toErrorBody(error));
  }
  process.on("uncaughtException", (error) => process.exit(report(error)));
  process.on("SIGINT", () => {
    // A command that has something to finish listens too, and then ends by itself.
    if (process.listenerCount("SIGINT") === 1)
      process.exit(report(new LabbookError("INTERRUPTED", "Interrupted.")));
  });

  try {
    await dispatch(located, parsed, commands, invocationOf(parsed, streams, fail));
    streams.terminal.progress(null);
    return exitCode;
  } catch (error) {
    return report(error);
  }
}
