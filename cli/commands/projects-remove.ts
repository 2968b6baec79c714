import { LabbookError } from "../../base/errors.ts";
import { loadLedger } from "../../producers/ledger/load.ts";
import { removeProject } from "../../producers/remove-project.ts";
import { withReader } from "../reader/connect.ts";
import type { Invocation } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { withLog } from "../shell/with-log.ts";
import { lines, plural, wrap } from "../views/kit/index.ts";

export async function run(invocation: Invocation): Promise<void> {
  const { args, settings, terminal, wait, print } = invocation;
  const [typed = ""] = args;
  if (typed.trim() === "") {
    throw new LabbookError("USAGE", "The project's name is empty.", { actions: ["labbook projects"] });
  }
  const data = await withLog(settings, (log) =>
    withReader(invocation, async (reader) => {
      // A name that no sync has found is in no table, and must not be taken for part of another's path.
      const { wanted } = await loadLedger(log, settings.home.cache);
      const isWanted = wanted.some((name) => name.toLowerCase() === typed.toLowerCase());
      const question = { query: "projects", input: { project: typed }, waitMs: null };
      const answer = isWanted ? undefined : await withProgress(reader.ask(question), reader, terminal);
      const [found] = (answer?.data ?? []) as { id: number }[];
      const report = await removeProject(String(found?.id ?? typed), {
        log,
        settings,
        notice: terminal.note,
      });
      if (wait) await withProgress(reader.catchUp(), reader, terminal);
      return report;
    }),
  );
  await print(
    { data, meta: { position: data.position } },
    ({ id, path, issues, merge_requests }, { width }) =>
      wrap(
        id === null
          ? `${path} is no longer looked for.`
          : lines(
              `Removed ${path}, with ${plural(issues, "issue")} and ${plural(merge_requests, "merge request")}.`,
              `The log still holds what was fetched. \`labbook sync ${path}\` brings it back.`,
            ),
        width,
      ),
  );
}
