import { SECOND } from "../../base/duration.ts";
import { unlessAborted } from "../serving/signals.ts";
import type { Invocation } from "./command.ts";
import { withLog } from "./with-log.ts";

const WAIT_MS = 2 * SECOND;

/** The log's head, or 0 where it cannot be had soon. The command has done its work, and must not fail for this. */
export async function logPosition(invocation: Invocation): Promise<number> {
  try {
    const head = await withLog(invocation.settings, (log) =>
      unlessAborted(log.head(), AbortSignal.timeout(WAIT_MS)),
    );
    return head?.position ?? 0;
  } catch {
    return 0;
  }
}
