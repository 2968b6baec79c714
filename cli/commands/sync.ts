import { fromErrorBody, LabbookError, refused } from "../../base/errors.ts";
import type { ItemType } from "../../gitlab/fields.ts";
import type { SyncRequest } from "../../producers/sync.ts";
import { withReader } from "../reader/connect.ts";
import { addressOf } from "../serving/address.ts";
import { MAX_CHOSEN_ITEMS } from "../serving/scheduler.ts";
import { untilStopped } from "../serving/signals.ts";
import { type SyncOutcome, syncOnce } from "../serving/sync-once.ts";
import type { Invocation } from "../shell/command.ts";
import { withLog } from "../shell/with-log.ts";

const usage = (message: string, suggestion: string) => new LabbookError("USAGE", message, { suggestion });

function chosenItems({ args, options, settings }: Invocation): NonNullable<SyncRequest["items"]> {
  const numbers = (flag: string, type: ItemType) => {
    const typed = ((options[flag] ?? []) as string[]).flatMap((each) => each.trim().split(/[\s,]+/));
    const bad = typed.find((each) => !/^[#!]?0*[1-9]\d{0,9}$/.test(each));
    if (bad !== undefined) throw refused(`--${flag}`, bad, "an item's number");
    return [...new Set(typed.map((each) => Number(each.replace(/^[#!]/, ""))))].map((iid) => ({ type, iid }));
  };
  const items = [...numbers("issue", "issue"), ...numbers("mr", "merge_request")];
  const named = [...args, ...((options.project ?? []) as string[])];
  if (items.length > MAX_CHOSEN_ITEMS) {
    throw usage(
      `${items.length} items were named, and at most ${MAX_CHOSEN_ITEMS} can be.`,
      "Sync the whole project instead.",
    );
  }
  if (items.length > 0 && (named.length > 1 || options.group || options.full)) {
    throw usage(
      "--issue and --mr fetch just those items, of one project.",
      "Name one project, and leave out --group and --full.",
    );
  }
  return items.map((item) => ({ ...item, project: named[0] ?? settings.defaultProject }));
}

export function requestOf(invocation: Invocation): SyncRequest {
  const { args, options } = invocation;
  const items = chosenItems(invocation);
  return {
    items,
    projects: items.length > 0 ? [] : [...args, ...((options.project ?? []) as string[])],
    groups: (options.group ?? []) as string[],
    full: options.full === true,
    acceptIdentity: options.acceptIdentity === true,
    acceptDeletions: options.acceptDeletions === true,
    trigger: String(options.trigger ?? "cli"),
  };
}

function printOutcome({ print, options }: Invocation, outcome: SyncOutcome): Promise<void> {
  if (
    outcome.error &&
    outcome.data.status === "failed" &&
    outcome.data.created + outcome.data.changed === 0
  ) {
    throw fromErrorBody(outcome.error);
  }
  return print(outcome, async (report, screen) =>
    (await import("../views/sync-report.ts")).drawReport(report, screen, options.timings === true),
  );
}

export function syncAndPrint(invocation: Invocation, request: SyncRequest): Promise<void> {
  const { settings, terminal, wait } = invocation;
  return untilStopped(terminal.note, (signal) =>
    withReader(invocation, async (reader) =>
      printOutcome(
        invocation,
        await syncOnce(request, { settings, terminal, signal, reader: wait ? reader : undefined }),
      ),
    ),
  );
}

async function dryRun({ settings, print }: Invocation, request: SyncRequest): Promise<void> {
  const { planSync } = await import("../../producers/dry-run.ts");
  const data = await withLog(settings, (log) => planSync(request, { log, settings }));
  await print({ data }, async (plan, screen) =>
    (await import("../views/sync-report.ts")).drawPlan(plan, screen),
  );
}

async function syncAndServe(invocation: Invocation, request: SyncRequest): Promise<void> {
  const { settings, terminal, options } = invocation;
  const { serve } = await import("../serving/server.ts");
  const address = addressOf(options);
  await untilStopped(terminal.note, (signal) =>
    serve({
      ...address,
      settings,
      terminal,
      signal,
      async onListening(url, reader) {
        terminal.note(`labbook is serving ${url}, which fills as the sync goes on.`);
        await printOutcome(invocation, await syncOnce(request, { settings, terminal, signal, reader }));
        if (!signal.aborted) terminal.note(`labbook is serving ${url}. Ctrl-C stops it.`);
      },
    }),
  );
}

export function run(invocation: Invocation): Promise<void> {
  const request = requestOf(invocation);
  const { dryRun: isDry, serve, port, host, syncEvery } = invocation.options;
  if (!serve && (port ?? host ?? syncEvery) !== undefined) {
    throw usage("--port, --host and --sync-every belong with --serve.", "Add --serve, or leave them out.");
  }
  return (isDry ? dryRun : serve ? syncAndServe : syncAndPrint)(invocation, request);
}
