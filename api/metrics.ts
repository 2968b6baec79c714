/** Prometheus metrics. They come from the tables, so every server of a mirror reports the same syncs. */
import type { Context } from "hono";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { z } from "zod";
import { seesAll } from "../queries/access/restrict.ts";
import type { Engine } from "../queries/engine.ts";
import type { status } from "../queries/records/status.ts";
import type { ApiEnv } from "./context.ts";

type Status = z.output<typeof status.output>;
type Sample = [labels: Record<string, string>, value: number];

const RUN_TOTALS = `
  select status, count(*) as runs, sum(requests) as requests, sum(failed_requests) as failed,
    sum(rate_limited_ms) / 1000.0 as waited
  from runs group by status`;

export function createMetrics(engine: Pick<Engine, "state" | "sql">) {
  const served = new Histogram({
    name: "labbook_http_request_duration_seconds",
    help: "Time to answer, by route and status",
    labelNames: ["route", "status"],
    buckets: [0.005, 0.025, 0.075, 0.2, 1, 5],
    registers: [],
  });

  async function render(c: Context<ApiEnv>): Promise<Response> {
    const registry = new Registry();
    registry.registerMetric(served);
    function add(name: string, help: string, samples: Sample[]): void {
      const config = {
        name: `labbook_${name}`,
        help,
        labelNames: Object.keys(samples[0]?.[0] ?? {}),
        registers: [registry],
      };
      const metric = name.endsWith("_total") ? new Counter(config) : new Gauge(config);
      for (const [labels, value] of samples) metric.inc(labels, value);
    }

    const { head, position, background_position } = await engine.state();
    add("log_position", "The log's head", [[{}, head]]);
    add("projection_lag_events", "Log events that the tables have yet to take in", [
      [{ projections: "records" }, Math.max(0, head - position)],
      [{ projections: "search" }, Math.max(0, head - background_position)],
    ]);
    if (position > 0 || head === 0) {
      const { healthy, projects, dead_letters } = (await c.var.ask("status")).data as Status;
      const kinds = projects.flatMap(({ path, kinds }) =>
        kinds
          .filter(({ off }) => !off)
          .map((each) => ({ ...each, labels: { project: path, kind: each.kind } })),
      );
      add("healthy", "1 if status finds no problem", [[{}, Number(healthy)]]);
      add("dead_letters", "Payloads that could not be read", [[{}, dead_letters]]);
      add(
        "freshness_seconds",
        "How long ago a kind was last known to be complete",
        kinds.flatMap(({ labels, fresh_as_of }): Sample[] =>
          fresh_as_of ? [[labels, (Date.now() - Date.parse(fresh_as_of)) / 1000]] : [],
        ),
      );
      add(
        "pending_items",
        "Items for which a kind is still to fetch",
        kinds.map(({ labels, pending }) => [labels, pending]),
      );
      add(
        "blocked",
        "1 if a kind cannot be fetched",
        kinds.map(({ labels, blocked }) => [labels, Number(blocked !== null)]),
      );
    }
    if (position > 0 && seesAll(c.var.access)) {
      const { data } = await engine.sql({ text: RUN_TOTALS, waitMs: 0 });
      const total = (column: string): Sample[] => [
        [{}, data.reduce((sum, row) => sum + Number(row[column]), 0)],
      ];
      add(
        "runs",
        "Runs in the log, by status",
        data.map((row) => [{ status: String(row.status) }, Number(row.runs)]),
      );
      add("gitlab_requests_total", "Requests sent to GitLab", total("requests"));
      add("gitlab_failed_requests_total", "Those that got an error or no reply", total("failed"));
      add("gitlab_rate_limited_seconds_total", "Time spent waiting for the rate limit", total("waited"));
    }
    return c.body(await registry.metrics(), 200, { "Content-Type": registry.contentType });
  }

  return {
    render,
    observe: (route: string, status: number, ms: number) => served.observe({ route, status }, ms / 1000),
  };
}
