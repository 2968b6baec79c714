import { finished } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { createMcpServer } from "../../api/mcp/server.ts";
import { SECOND } from "../../base/duration.ts";
import { withReader } from "../reader/connect.ts";
import { createRefresh } from "../serving/refresh.ts";
import { unlessAborted, untilStopped } from "../serving/signals.ts";
import type { Invocation } from "../shell/command.ts";

/** Clients give up on a call after a minute. An answer with `meta.lag` is better than none. */
const WAIT_MS = 30 * SECOND;

export function run(invocation: Invocation): Promise<void> {
  const { settings, terminal, wait } = invocation;
  return untilStopped(terminal.debug, (signal) =>
    withReader(invocation, async (reader) => {
      const working = new Set<Promise<unknown>>();
      function tracked<T>(work: Promise<T>): Promise<T> {
        working.add(work);
        return work.finally(() => working.delete(work));
      }
      const refresh = createRefresh({ settings, terminal, signal, reader });
      const server = createMcpServer({
        access: undefined,
        ask: (query, input = {}) => tracked(reader.ask({ query, input, waitMs: wait ? WAIT_MS : 0 })),
        refresh: refresh && ((item) => tracked(refresh(item))),
      });
      server.onerror = (error) => terminal.warn(`MCP: ${error.message.split("\n")[0]}`);
      await server.connect(new StdioServerTransport());
      if (process.stdin.isTTY)
        terminal.note("labbook is waiting for an MCP client on stdin. Ctrl-C stops it.");

      await unlessAborted(
        finished(process.stdin).catch(() => {}),
        signal,
      );
      // A script may close stdin right after its last request, and still wants the answers.
      do {
        await unlessAborted(Promise.allSettled(working), signal);
        await setImmediate();
      } while (working.size > 0 && !signal.aborted);
      await server.close();
    }),
  );
}
