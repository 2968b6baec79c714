import { spawn } from "node:child_process";
import { once } from "node:events";
import { LabbookError, messageOf } from "../../../base/errors.ts";
import type { QueryHooks } from "./index.ts";

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

/** No shell is involved, since the address came from GitLab. */
async function openInBrowser(url: string): Promise<void> {
  const { BROWSER } = process.env;
  const [program = "xdg-open", ...args] = BROWSER ? [BROWSER] : (OPENERS[process.platform] ?? []);
  const child = spawn(program, [...args, url], { stdio: "ignore", detached: true });
  child.unref();
  await once(child, "spawn");
}

export const hooks: QueryHooks = {
  async instead({ invocation, ask }) {
    if (!invocation.options.web) return false;
    const { data, meta } = await ask();
    const { ref, web_url } = data as { ref: string; web_url: string | null };
    if (!web_url || !/^https?:\/\//i.test(web_url) || !URL.canParse(web_url)) {
      throw new LabbookError("NOT_FOUND", `GitLab gave no web address for ${ref}.`, {
        suggestion: "Leave out --web to read it here.",
      });
    }
    await openInBrowser(new URL(web_url).href).catch((error) =>
      invocation.terminal.warn(`No browser could be started (${messageOf(error)}). Set BROWSER to one.`),
    );
    await invocation.print({ data: { ref, web_url }, meta }, (item) => item.web_url);
    return true;
  },
};
