import { VERSION } from "../../../base/version.ts";
import { catalog, outputSchemaOf } from "../../../queries/catalog.ts";
import { QUERIES } from "../../../queries/index.ts";
import type { Invocation } from "../../shell/command.ts";
import { describeCommands } from "../../shell/describe.ts";
import { EXIT_CODES, QUICK_START } from "./guide.ts";

type Flag = ReturnType<typeof describeCommands>["global_flags"][number];

const inBrief = ({ name, value, choices }: Flag) =>
  [name, choices.join("|") || value?.toUpperCase()].filter(Boolean).join(" ");

function robotDocs(isBrief: boolean) {
  const { global_flags, commands } = describeCommands();
  const answers = catalog().map(({ name, command, route, isList, fields }) => {
    const query = isBrief ? undefined : QUERIES.find((each) => each.name === name);
    const answer = { command: command.name, route: `/v1${route}`, is_list: isList, fields };
    return [name, { ...answer, ...(query && { schema: outputSchemaOf(query) }) }];
  });
  return {
    version: VERSION,
    quick_start: QUICK_START,
    global_flags: isBrief ? global_flags.map(inBrief) : global_flags,
    commands: isBrief
      ? commands.map(({ name, summary, usage, flags }) => ({
          name,
          summary,
          usage,
          flags: flags.map(inBrief),
        }))
      : commands,
    answers: Object.fromEntries(answers),
    exit_codes: EXIT_CODES,
  };
}

// An agent may well run it in a terminal, and wants the same there.
export const run = ({ options, print }: Invocation): Promise<void> =>
  print({ data: robotDocs(options.brief === true), meta: { position: 0 } }, (data) =>
    JSON.stringify(data, null, 2),
  );
