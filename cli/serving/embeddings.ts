/** Keeps the embeddings current. Whatever goes wrong with them is a warning, and fails nothing. */
import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE, SECOND } from "../../base/duration.ts";
import { messageOf } from "../../base/errors.ts";
import type { Reader } from "../reader/calls.ts";
import type { Terminal } from "../shell/command.ts";

/** Returns the warnings. */
export const embedNew = (reader: Reader): Promise<string[]> =>
  reader.embed({}).then(
    ({ warnings, problem }) => [
      ...warnings,
      ...(problem ? [`${problem.message} ${problem.suggestion}`] : []),
    ],
    (error) => [`The embeddings were not updated: ${messageOf(error)}`],
  );

/** Follows the log, whoever writes it. */
export async function keepEmbedding(reader: Reader, terminal: Terminal, signal: AbortSignal): Promise<void> {
  let doneAt: number | undefined;
  let warned: string[] = [];
  while (!signal.aborted) {
    const head = (await reader.state().catch(() => undefined))?.head;
    if (head !== doneAt || warned.length > 0) {
      const warnings = await embedNew(reader);
      for (const warning of warnings)
        if (!warned.includes(warning) && !signal.aborted) terminal.warn(warning);
      [doneAt, warned] = [head, warnings];
    }
    await sleep(warned.length > 0 ? MINUTE : 2 * SECOND, undefined, { signal }).catch(() => {});
  }
}
