import { text as readAll } from "node:stream/consumers";
import { withReader } from "../reader/connect.ts";
import type { Invocation } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { generic } from "../views/kit/index.ts";

export async function run(invocation: Invocation): Promise<void> {
  const { args, options, terminal, wait, print } = invocation;
  const text = args[0] === "-" ? await readAll(process.stdin) : args.join(" ");
  const request = {
    text: text.replace(/^\ufeff/, ""),
    snapshot: options.snapshot as string | undefined,
    waitMs: wait ? null : 0,
  };
  const answer = await withReader(invocation, (reader) =>
    withProgress(reader.sql(request), reader, terminal),
  );
  await print(answer, (rows, screen) =>
    rows.length > 0 ? generic(rows, screen, { keepAll: true }) : "No rows.",
  );
}
