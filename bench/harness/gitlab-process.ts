/** The simulated GitLab's process. It does what `gitlab.ts` asks of it over IPC. */
import { closeSync, openSync, writeSync } from "node:fs";
import { type Call, replyTo } from "../../cli/reader/calls.ts";
import { toRecordedBody } from "../../producers/http/recorded-body.ts";
import { randomSentence } from "../../sandbox/generator/text.ts";
import {
  createRandom,
  createWorld,
  type GenerateOptions,
  generate,
  type Intercept,
  mutateRandomly,
  type Reply,
  type Sandbox,
  serveSandbox,
} from "../../sandbox/index.ts";
import { allItems } from "../../sandbox/model/lookup.ts";
import { canSeeItem, restDiscussions, visibleNotes } from "../../sandbox/model/visibility.ts";
import { createTraffic } from "./traffic.ts";

export interface WorldPlan extends GenerateOptions {
  now: string;
}

/** The latency model: each item of a bulk reply adds this share of a request's time. */
const NODE_SHARE = 0.1;

const plan: WorldPlan = JSON.parse(process.argv[2] ?? "{}");
const world = createWorld(plan);
generate(world, plan);
const random = createRandom(2);
let sandbox: Sandbox | undefined;
let traffic = createTraffic();
let recording: number | undefined;

/** Patch text is left out, as it is from the log. */
function asSent({ status, headers, body }: Reply): string {
  const all = {
    "content-type": "application/json",
    "content-length": Buffer.byteLength(body),
    date: world.clock.now().toUTCString(),
    ...headers,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `HTTP/1.1 ${status}\r\n${lines.join("")}\r\n${toRecordedBody(body).text}`;
}

const intercept: Intercept = async (request, answer) => {
  traffic.count(request);
  sandbox?.requests.splice(0);
  if (recording !== undefined) writeSync(recording, asSent(await answer()));
  return undefined;
};

const controls = {
  /** Listens anew, and counts from nothing. With `recordIn`, every reply is also written to that file. */
  async listen({ port, requestMs, recordIn }: { port: number; requestMs: number; recordIn?: string }) {
    await sandbox?.close();
    if (recording !== undefined) closeSync(recording);
    recording = recordIn === undefined ? undefined : openSync(recordIn, "w");
    traffic = createTraffic();
    const latency = { requestMs, perNodeMs: requestMs * NODE_SHARE };
    sandbox = await serveSandbox(world, { port, latency, intercept });
    return { url: sandbox.url, token: sandbox.token };
  },
  traffic: async () => traffic.totals,
  /** What a whole mirror holds. */
  async contents() {
    const items = allItems(world).filter((item) => canSeeItem(world.viewer, item));
    const threads = items
      .flatMap(restDiscussions)
      .map((thread) => visibleNotes(world.viewer, thread))
      .filter((notes) => notes.length > 0);
    const notes = threads.flat();
    return {
      projects: [...world.projects.values()].map(({ path }) => path),
      items: items.length,
      threads: threads.length,
      notes: notes.length,
      diffNotes: notes.filter(({ discussion }) => discussion.kind === "diff").length,
    };
  },
  /** Comments on so many different items. */
  async comment(count: number) {
    const items = allItems(world).filter((item) => canSeeItem(world.viewer, item));
    const chosen = new Set<(typeof items)[number]>();
    while (chosen.size < Math.min(count, items.length)) chosen.add(random.pick(items));
    for (const item of chosen) world.comment(item, { body: randomSentence(random) });
    return chosen.size;
  },
  mutate: async () => mutateRandomly(world, random, { silent: false }),
  advance: async (ms: number) => world.clock.advance(ms),
};

export type Controls = typeof controls;

process.on("disconnect", () => process.exit());
process.on("message", async ({ id, method, args }: Call) =>
  process.send?.(await replyTo(id, Reflect.apply(controls[method as keyof Controls], controls, args))),
);
