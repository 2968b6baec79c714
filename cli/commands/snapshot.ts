import { withReader } from "../reader/connect.ts";
import type { Invocation } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";

export const create = (invocation: Invocation): Promise<void> =>
  withReader(invocation, async (reader) => {
    const { args, options, terminal, wait, print } = invocation;
    const request = {
      name: args[0] ?? "",
      at: String(options.at ?? "now"),
      ttl: options.ttl as string | undefined,
    };
    const data = await withProgress(reader.createSnapshot(request), reader, terminal);
    if (wait) await withProgress(reader.finishSnapshot(data.name), reader, terminal);
    await print(
      { data, meta: { position: data.position } },
      ({ name, recorded_at, position, expires_at }) =>
        `The snapshot ${name} shows what the mirror knew at ${recorded_at} (position ${position}).\n` +
        `Add --snapshot ${name} to any query.${expires_at ? ` It expires at ${expires_at}.` : ""}`,
    );
  });

export const remove = (invocation: Invocation): Promise<void> =>
  withReader(invocation, async (reader) => {
    const data = await reader.deleteSnapshot(invocation.args[0] ?? "");
    await invocation.print({ data }, ({ name }) => `Deleted the snapshot ${name}. The log is unchanged.`);
  });
