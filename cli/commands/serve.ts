import { addressOf } from "../serving/address.ts";
import { serve } from "../serving/server.ts";
import { untilStopped } from "../serving/signals.ts";
import type { Invocation } from "../shell/command.ts";

export function run({ options, settings, terminal, output, print }: Invocation): Promise<void> {
  const address = addressOf(options);
  async function onListening(url: string): Promise<void> {
    const line = `labbook is serving ${url}`;
    if (output.format !== "table") terminal.note(line);
    await print(
      { data: { url } },
      () => `${line}\nThe API is described at ${url}/openapi.json. Ctrl-C stops it.`,
    );
  }
  return untilStopped(terminal.note, (signal) =>
    serve({ ...address, settings, terminal, signal, onListening }),
  );
}
