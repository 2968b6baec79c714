import type { Settings } from "../../base/settings.ts";
import type { EventLog } from "../../log/event-log.ts";
import { openLog } from "../../log/open.ts";

/** By default the mirror's own log. It is closed after the work, or it would keep the process alive. */
export async function withLog<T>(
  settings: Settings,
  work: (log: EventLog) => Promise<T>,
  location?: string,
): Promise<T> {
  const log = await openLog(settings, location);
  return work(log).finally(() => log.close());
}
