import { existsSync } from "node:fs";
import { messageOf } from "../../base/errors.ts";
import { redactionMarker } from "../../base/redaction-marker.ts";
import type { Invocation } from "./command.ts";

function isRedacting(invocation: Invocation): boolean {
  try {
    return existsSync(redactionMarker(invocation.settings.home));
  } catch {
    // Faulty settings are for the command to report, or to mend.
    return false;
  }
}

/** Finishes a redaction that was killed. If that fails, the command still runs: it may be the remedy. */
export async function finishUnfinished(invocation: Invocation): Promise<void> {
  if (!isRedacting(invocation)) return;
  const { finishKilled } = await import("../commands/redact.ts");
  await finishKilled(invocation).catch((error) =>
    invocation.terminal.warn(`An interrupted redaction could not be finished: ${messageOf(error)}`),
  );
}
