/** The changes as server-sent events. An event's id is `position:ordinal`, and a stream resumes after it. */
import type { Context } from "hono";
import { streamSSE } from "hono/streaming";
import { SECOND } from "../base/duration.ts";
import { LabbookError, toErrorBody } from "../base/errors.ts";
import type { ChangeRow } from "../queries/audit/changes-rows.ts";
import type { Answer } from "../queries/definition.ts";
import type { Engine } from "../queries/engine.ts";
import type { ApiEnv } from "./context.ts";
import { bearerOf } from "./guards.ts";
import { parametersOf } from "./query-routes.ts";

export const STREAM_PARAMETERS = ["after", "since", "project", "change", "subject"];

const POLL_MS = 500;
const HEARTBEAT_MS = 15 * SECOND;
const PAGE = 500;

type Mark = Pick<ChangeRow, "position" | "ordinal">;

const endOf = (position: number): Mark => ({ position, ordinal: Number.POSITIVE_INFINITY });

function resumeAfter(id: string): Mark {
  const [, position, ordinal] = /^(\d{1,15})(?::(\d{1,15}))?$/.exec(id.trim()) ?? [];
  if (position)
    return ordinal ? { position: Number(position), ordinal: Number(ordinal) } : endOf(Number(position));
  throw new LabbookError("USAGE", "Last-Event-ID is not an id of this stream.", {
    suggestion: "Send the last id that you received, or a log position.",
  });
}

export async function streamChanges(
  c: Context<ApiEnv>,
  engine: Pick<Engine, "authorize">,
  stopping: AbortSignal,
) {
  const filters = parametersOf(c);
  const stranger = Object.keys(filters).find((name) => !STREAM_PARAMETERS.includes(name));
  if (stranger !== undefined) {
    throw new LabbookError("USAGE", `The stream has no parameter ${JSON.stringify(stranger.slice(0, 80))}.`, {
      suggestion: `It takes ${STREAM_PARAMETERS.join(", ")}.`,
    });
  }
  const lastId = c.req.header("last-event-id");
  // Bad filters are refused before the stream begins. With no start given, it begins at the present.
  const { meta } = await c.var.ask("changes", { ...filters, limit: 1 });
  let last = lastId
    ? resumeAfter(lastId)
    : endOf(filters.after ? Number(filters.after) : filters.since ? 0 : meta.position);
  const access = JSON.stringify(c.var.access);

  return streamSSE(c, async (stream) => {
    async function sendNew(): Promise<void> {
      const after = Number.isFinite(last.ordinal) ? Math.max(0, last.position - 1) : last.position;
      for (let cursor: string | null = null; !stream.aborted; ) {
        const page: Answer = await c.var.ask("changes", { ...filters, after, cursor, limit: PAGE });
        for (const row of page.data as ChangeRow[]) {
          // One projection is ahead of the other, which may yet add rows before this one.
          if (row.position > page.meta.position) return;
          if (row.position === last.position && row.ordinal <= last.ordinal) continue;
          await stream.writeSSE({ id: `${row.position}:${row.ordinal}`, data: JSON.stringify(row) });
          last = row;
        }
        cursor = page.meta.next_cursor;
        if (cursor) continue;
        if (page.meta.position >= last.position) last = endOf(page.meta.position);
        return;
      }
    }

    for (
      let beat = Number.NEGATIVE_INFINITY;
      !stream.aborted && !stopping.aborted;
      await stream.sleep(POLL_MS)
    ) {
      try {
        const verdict = await engine.authorize(bearerOf(c));
        const stillMay =
          verdict.kind === "granted" ? JSON.stringify(verdict.access) === access : verdict.kind === "open";
        if (!stillMay) return;
        await sendNew();
      } catch (thrown) {
        const error = toErrorBody(thrown);
        if (error.code !== "NOT_READY")
          return stream.writeSSE({ event: "error", data: JSON.stringify({ ok: false, error }) });
      }
      if (performance.now() - beat < HEARTBEAT_MS) continue;
      beat = performance.now();
      await stream.write(": open\n\n");
    }
  });
}
