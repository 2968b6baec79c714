import { connectToReader } from "../reader/client.ts";
import { createPatience, readerHolder, stopBackgroundReader } from "../reader/launch.ts";
import type { Invocation } from "../shell/command.ts";

export async function run({ settings, terminal, print }: Invocation): Promise<void> {
  const wait = createPatience(settings);
  let client = await connectToReader(settings, terminal.note);
  // It may be just starting, or just ending.
  while (!client && readerHolder(settings)?.includes("background")) {
    await wait();
    client = await connectToReader(settings, terminal.note);
  }
  const stopped = client?.hello.role === "background";
  if (client && stopped) await stopBackgroundReader(client, settings);
  client?.close();
  const serving =
    client?.hello.role === "serve" ? `labbook serve goes on, as process ${client.hello.pid}.` : "";
  await print({ data: { stopped }, meta: { warnings: serving ? [serving] : [] } }, () =>
    stopped ? "The background reader has ended." : "No background reader was running.",
  );
}
