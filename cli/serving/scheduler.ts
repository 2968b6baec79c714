/** A server's syncs, one at a time: on a timer, and for webhooks' hints, which wait their turn and are merged. */
import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../base/duration.ts";
import { toErrorBody } from "../../base/errors.ts";
import type { Hint } from "../../gitlab/webhook.ts";
import type { SyncRequest } from "../../producers/sync.ts";
import type { Answer } from "../../queries/definition.ts";
import type { Reader } from "../reader/calls.ts";
import { type SyncPlace, syncOnce } from "./sync-once.ts";

export const MAX_CHOSEN_ITEMS = 100;
/** Further hints are dropped: an ordinary sync finds what they say. */
const MAX_QUEUED = 10_000;
const RETRY_MS = 5 * SECOND;

async function mirroredIds(reader: Reader): Promise<Set<number>> {
  const ids = new Set<number>();
  for (let cursor: string | null = null; ; ) {
    const page: Answer = await reader.ask({
      query: "projects",
      input: { limit: 1000, cursor },
      waitMs: null,
    });
    for (const { id } of page.data as { id: number }[]) ids.add(id);
    cursor = page.meta.next_cursor;
    if (!cursor) return ids;
  }
}

export function startScheduler(place: SyncPlace & { reader: Reader }, every: number | undefined) {
  const { terminal, signal, reader } = place;
  const queue = new Map<string, Hint>();
  let warned = new Set<string>();
  let waking = new AbortController();
  let dueAt = every === undefined ? Number.POSITIVE_INFINITY : 0;
  signal.addEventListener("abort", () => waking.abort());

  function hint(each: Hint): void {
    if (queue.size < MAX_QUEUED) queue.set(JSON.stringify(each), each);
    waking.abort();
  }

  async function run(request: SyncRequest): Promise<void> {
    const { data, meta, error } = await syncOnce(request, {
      ...place,
      terminal: { ...terminal, progress() {} },
    });
    const { status, requests, created, changed, gone } = data;
    terminal.note(
      `Run ${data.run} (${request.trigger}) ${status}: ${requests} requests, ${created} new, ${changed} changed, ${gone} gone.`,
    );
    for (const warning of meta.warnings) (warned.has(warning) ? terminal.debug : terminal.warn)(warning);
    warned = new Set(meta.warnings);
    if (error && error.code !== "INTERRUPTED") terminal.warn(`${error.message} ${error.suggestion}`);
  }

  /** A hint never adds a project to the mirror. */
  async function follow(hints: Hint[]): Promise<void> {
    const mirrored = await mirroredIds(reader);
    const ours = hints.filter(({ projectId }) => mirrored.has(projectId));
    const items = ours.flatMap(({ projectId, item }) =>
      item ? { ...item, project: String(projectId) } : [],
    );
    const projects = ours.flatMap(({ projectId, item }) => (item ? [] : String(projectId)));
    if (items.length > 0) await run({ items, trigger: "webhook" });
    if (projects.length > 0) await run({ projects, trigger: "webhook" });
  }

  async function turn(): Promise<number> {
    const hints = [...queue].slice(0, MAX_CHOSEN_ITEMS);
    for (const [key] of hints) queue.delete(key);
    try {
      if (hints.length > 0) await follow(hints.map(([, each]) => each));
      if (performance.now() >= dueAt && !signal.aborted) {
        await run({ trigger: "schedule" }).finally(() => {
          dueAt = performance.now() + (every ?? 0);
        });
      }
    } catch (thrown) {
      const { code, message, suggestion } = toErrorBody(thrown);
      if (!signal.aborted) terminal.warn(`${message} ${suggestion}`);
      if (code !== "BUSY") return 0;
      for (const [key, each] of hints) queue.set(key, each);
      return RETRY_MS;
    }
    return queue.size > 0 ? 0 : dueAt - performance.now();
  }

  const done = (async () => {
    while (!signal.aborted) {
      waking = new AbortController();
      const ms = Math.max(0, Math.min(await turn(), 2 ** 31 - 1));
      await sleep(ms, undefined, { signal: waking.signal }).catch(() => {});
    }
  })();
  return { hint, done };
}
