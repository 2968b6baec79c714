/** Starts a simulated GitLab in a process of its own, so that its work and memory are not labbook's. */
import { fork } from "node:child_process";
import { createPending, type Reply } from "../../cli/reader/calls.ts";
import type { Controls, WorldPlan } from "./gitlab-process.ts";
import { own, stop } from "./processes.ts";

/** The group that holds every generated project. */
export const GROUP = "acme";

export async function startGitlab(plan: WorldPlan, wantedPort = 0) {
  const child = own(
    fork(new URL("./gitlab-process.js", import.meta.url), [JSON.stringify(plan)], {
      execArgv: ["--max-old-space-size=8192"],
    }),
  );
  const pending = createPending();
  child.on("message", (reply: Reply) => pending.settle(reply));
  child.on("exit", () => pending.rejectAll(new Error("The sandbox's process has ended.")));
  const control = <Name extends keyof Controls>(name: Name) =>
    ((...args: unknown[]) => pending.start(name, args, (call) => child.send(call))) as Controls[Name];

  const listen = control("listen");
  const { url, token } = await listen({ port: wantedPort, requestMs: 0 });
  const port = Number(new URL(url).port);
  return {
    url,
    port,
    token,
    /** Sets the latency, and counts from nothing. */
    reset: (options: { requestMs?: number; recordIn?: string } = {}) =>
      listen({ port, requestMs: 0, ...options }),
    traffic: control("traffic"),
    contents: control("contents"),
    comment: control("comment"),
    mutate: control("mutate"),
    advance: control("advance"),
    stop: () => stop(child),
  };
}

export type Gitlab = Awaited<ReturnType<typeof startGitlab>>;
