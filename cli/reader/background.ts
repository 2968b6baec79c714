/** The background reader's process. It gets its settings from the CLI that starts it, and says when it listens. */
import { once } from "node:events";
import { appendFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, toErrorBody } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import { startHost } from "./host.ts";

const MAX_LOG_BYTES = 1 << 20;

process.title = "labbook reader";
const [settings] = (await once(process, "message")) as [Settings];
const file = join(settings.home.state, "reader.log");

/** Keeps this file and the one before it. A log that cannot be written stops nothing. */
function write(message: string): void {
  try {
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) renameSync(file, `${file}.1`);
    appendFileSync(file, `${JSON.stringify({ time: new Date(), pid: process.pid, message })}\n`, {
      mode: 0o600,
    });
  } catch {}
}

const tell = (message: object) => new Promise((resolve) => process.send?.(message, resolve));

process.on("uncaughtException", (error) => {
  write(`Stopped by a fault: ${error.stack ?? messageOf(error)}`);
  process.exit(1);
});

const host = await startHost({ settings, role: "background", notice: write }).catch(async (error) => {
  await tell({ error: toErrorBody(error) });
});
if (host) {
  write("Started.");
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, host.stop);
  await tell({});
  await host.stopped;
  write("Stopped.");
}
process.exit();
