import type { QueryEntry } from "../../queries/catalog.ts";
import type { Answer } from "../../queries/definition.ts";
import type { RawInput } from "../../queries/input.ts";
import { withReader } from "../reader/connect.ts";
import type { Invocation, Screen } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { parameterOf } from "./commands.ts";
import { QUERY_EXTRAS, type QueryRun } from "./extras/index.ts";
import { chosenFields, impliedProject, inFlagWords, inputOf, refuseStrayFlags } from "./input.ts";

const MAX_PAGE = 1000;

/** Follows the cursors to the end. Each page's `meta` covers the pages before it too. */
async function* everyPage(ask: QueryRun["ask"], first: Answer): AsyncGenerator<Answer> {
  let { meta } = first;
  yield first;
  while (meta.next_cursor) {
    const page = await ask({ cursor: meta.next_cursor, total: undefined });
    const warnings = new Set([...meta.warnings, ...page.meta.warnings]);
    if (page.meta.position !== meta.position) {
      warnings.add("The mirror changed between pages, so a row that changed may be missing or repeated.");
    }
    meta = {
      ...meta,
      ...page.meta,
      elapsed_ms: meta.elapsed_ms + page.meta.elapsed_ms,
      warnings: [...warnings],
    };
    yield { ...page, meta };
  }
}

/** Runs one query as a command. `siblings` are all the queries that share the command's name. */
export async function runQuery(
  query: QueryEntry,
  siblings: QueryEntry[],
  invocation: Invocation,
): Promise<void> {
  const { output, terminal } = invocation;
  refuseStrayFlags(query, siblings, invocation);
  const fields = await chosenFields(query, invocation);
  const input = inputOf(query, invocation);
  const project = impliedProject(query, input, invocation);
  if (project) input.project = project;
  const wantsAll = () => String(input.limit).toLowerCase() === "all";
  const largest = Math.min(parameterOf(query, "limit")?.maximum ?? MAX_PAGE, MAX_PAGE);
  const isPaged = query.isList && parameterOf(query, "cursor") !== undefined;
  const isTable = output.format === "table";
  if (isTable && !wantsAll() && parameterOf(query, "total")) input.total ??= true;

  const hooks = await QUERY_EXTRAS[query.name]?.load();
  // It loads while the reader works.
  const drawing = isTable ? import("./view.ts") : undefined;
  const view = async (data: unknown, screen: Screen) => (await drawing)?.draw(query, data, screen) ?? "";
  const layout = { view, fields, columns: query.fields };

  await withReader(invocation, async (engine) => {
    let last: Answer | undefined;
    let rows = 0;
    async function ask(more: RawInput = {}): Promise<Answer> {
      const question = {
        query: query.name,
        input: { ...input, ...(wantsAll() && { limit: largest }), ...more },
        waitMs: invocation.wait ? null : 0,
      };
      const answer = await withProgress(engine.ask(question), engine, terminal).catch((error) => {
        throw inFlagWords(error, query);
      });
      const { elapsed_ms, position } = answer.meta;
      terminal.debug(
        `${query.name} ${JSON.stringify(question.input)}: ${elapsed_ms} ms, at position ${position}`,
      );
      return answer;
    }
    async function* pages(): AsyncGenerator<Answer> {
      const first = await ask();
      for await (last of wantsAll() && isPaged ? everyPage(ask, first) : [first]) {
        rows += Array.isArray(last.data) ? last.data.length : 0;
        yield last;
      }
    }
    const run: QueryRun = {
      invocation,
      engine,
      input,
      ask,
      pages,
      show: (answer) => output.show("ok" in answer ? [answer] : answer, layout),
    };

    await hooks?.before?.(run);
    const isDone = await hooks?.instead?.(run);
    if (!isDone) await output.show(pages(), layout);
    if (!last) return;
    if (drawing) {
      await output.write((await drawing).footer(query, { rows, meta: last.meta, project }, output.screen()));
    } else if (last.meta.next_cursor && output.format !== "json") {
      terminal.warn(
        `The list was cut after ${rows} ${rows === 1 ? "row" : "rows"}. --limit all gives every row.`,
      );
    }
    if (!isDone) await hooks?.after?.(last, run);
  });
}
