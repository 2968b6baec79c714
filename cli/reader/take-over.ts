import { LabbookError } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import { connectToReader } from "./client.ts";
import { type Host, startHost } from "./host.ts";
import { createPatience, stopBackgroundReader } from "./launch.ts";

/** Makes this process the home's reader, in place of a background one. */
export async function takeOver(settings: Settings, notice: (line: string) => void): Promise<Host> {
  for (const wait = createPatience(settings); ; await wait()) {
    const host = await startHost({ settings, role: "serve", notice });
    if (host) return host;
    const client = await connectToReader(settings, notice);
    if (client?.hello.role === "background") await stopBackgroundReader(client, settings);
    client?.close();
    if (client?.hello.role !== "serve") continue;
    throw new LabbookError(
      "BUSY",
      `labbook serve is already running on this home, as process ${client.hello.pid}.`,
      {
        suggestion: "Use that one, end it first, or choose another LABBOOK_HOME.",
      },
    );
  }
}
