import { formatDuration } from "../../base/duration.ts";
import { LabbookError, toErrorBody } from "../../base/errors.ts";
import type { Reader } from "../reader/calls.ts";
import { withReader } from "../reader/connect.ts";
import type { Invocation } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { lines, plural, table } from "../views/kit/index.ts";

async function check({ args, terminal, print }: Invocation, reader: Reader): Promise<void> {
  const data = await withProgress(reader.check(args), reader, terminal);
  const { differences, position } = data;
  const failure = new LabbookError(
    "CHECK_FAILED",
    `${plural(differences.length, "table differs", "tables differ")} from a replay of the log.`,
    {
      suggestion: "The log is the truth: rebuild the tables from it.",
      actions: [`labbook rebuild ${[...new Set(differences.map(({ projection }) => projection))].join(" ")}`],
    },
  );
  await print(
    { data, meta: { position }, ...(differences.length > 0 && { error: toErrorBody(failure) }) },
    (found, screen) =>
      lines(
        table(
          found.differences,
          [
            { title: "Projection", cell: (row) => row.projection },
            { title: "Table", cell: (row) => row.table },
            { title: "Rows missing", cell: (row) => row.missing },
            { title: "Rows extra", cell: (row) => row.extra },
          ],
          screen,
        ),
        differences.length === 0 &&
          `A replay of ${plural(position, "log event")} gives the same rows as the live tables.`,
      ),
  );
}

export function run(invocation: Invocation): Promise<void> {
  const { args, options, terminal, print, wait } = invocation;
  return withReader(invocation, async (reader) => {
    if (options.check) return check(invocation, reader);
    const started = performance.now();
    // Without a background reader, nobody would be left to finish it.
    const data = await withProgress(
      reader.rebuild(args, wait || !invocation.settings.daemon),
      reader,
      terminal,
    );
    const what = plural(data.projections.length, "projection");
    await print({ data, meta: { position: data.position } }, () =>
      data.done
        ? `Rebuilt ${what} from ${plural(data.position, "log event")} in ${formatDuration(performance.now() - started)}.`
        : `The reader is rebuilding ${what}. Queries answer meanwhile.`,
    );
  });
}
