import { LabbookError, toErrorBody } from "../../base/errors.ts";
import { noEmbedder } from "../../queries/search/semantic/embedder.ts";
import { withReader } from "../reader/connect.ts";
import type { Invocation } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { number, plural, spaced, wrap } from "../views/kit/index.ts";

export async function run(invocation: Invocation): Promise<void> {
  const { options, settings, terminal, print } = invocation;
  if (!settings.embedder) throw noEmbedder();
  const request = { retryFailed: options.retryFailed === true, full: options.full === true };
  const { problem, warnings, ...data } = await withReader(invocation, (reader) =>
    withProgress(reader.embed(request), reader, terminal),
  );
  const left = data.failed + data.pending;
  const unfinished = new LabbookError("PARTIAL", `${plural(left, "text has", "texts have")} no vectors.`, {
    suggestion: "Search still finds them by their words.",
    actions: [data.failed > 0 ? "labbook embed --retry-failed" : "labbook embed"],
  });
  const error = problem ?? (left > 0 ? toErrorBody(unfinished) : undefined);
  await print({ data, meta: { warnings }, error }, ({ model, embedded, pending }, { width }) =>
    wrap(
      embedded === 0 && !error
        ? `Every text is embedded with ${model}.`
        : spaced(`Embedded ${plural(embedded, "text")}.`, pending > 0 && `${number(pending)} to go.`),
      width,
    ),
  );
}
