import { setTimeout as sleep } from "node:timers/promises";
import { LabbookError } from "../../../base/errors.ts";
import type { ChangeRow } from "../../../queries/audit/changes-rows.ts";
import type { Answer } from "../../../queries/definition.ts";
import type { QueryHooks, QueryRun } from "./index.ts";

const POLL_MS = 500;

/** Each page of changes as it comes, for ever. No change is missed or given twice. */
async function* pagesToCome({ ask, engine, input, invocation }: QueryRun): AsyncGenerator<Answer> {
  const hasStart = [input.after, input.since, input.run].some((each) => each !== undefined);
  let after = hasStart ? input.after : (await engine.state()).head;
  let cursor: string | undefined;
  let hasCaughtUp = false;
  for (;;) {
    const answer = await ask({ after, cursor, total: undefined });
    const { position, next_cursor } = answer.meta;
    const listed = answer.data as ChangeRow[];
    // While one projection is ahead of another, its newest rows wait for the next round.
    const data = listed.filter((row) => row.position <= position);
    if (data.length > 0) yield { ...answer, data };
    cursor = (data.length === listed.length && next_cursor) || undefined;
    if (cursor) continue;
    const reached = Math.max(position, Number(after ?? 0));
    after = reached;
    if (!hasCaughtUp)
      invocation.terminal.note(`Waiting for changes after position ${reached}. Ctrl-C ends it.`);
    hasCaughtUp = true;
    do await sleep(POLL_MS);
    while ((await engine.state()).head <= reached);
  }
}

export const hooks: QueryHooks = {
  async instead(run) {
    const { invocation, input, show } = run;
    if (!invocation.options.follow) return false;
    if (input.until !== undefined || input.cursor !== undefined || /^d/i.test(String(input.direction))) {
      throw new LabbookError("USAGE", "--follow goes forward without end.", {
        suggestion: "Leave out --until, --cursor and --direction; --after or --since says where it starts.",
      });
    }
    // A CSV has one header. A table or an envelope must end to be read, so each page is its own.
    if (invocation.output.format === "csv") await show(pagesToCome(run));
    else for await (const page of pagesToCome(run)) await show(page);
    return true;
  },
};
