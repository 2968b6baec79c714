/** What the git repository of the current folder suggests. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { instanceNamedBy, nameOf } from "../../../producers/targets.ts";

const OTHER_FORGES = /(^|\.)(github\.com|bitbucket\.org|codeberg\.org|sr\.ht|dev\.azure\.com)$/;

/** The remotes' URLs that could be a GitLab's, origin's first. They may hold credentials, so they are never shown. */
export async function readRemotes(): Promise<string[]> {
  const { stdout } = await promisify(execFile)("git", ["remote", "-v"]).catch(() => ({ stdout: "" }));
  return [...stdout.matchAll(/^(\S+)\t(.+) \(fetch\)/gm)]
    .sort(([, a], [, b]) => Number(b === "origin") - Number(a === "origin"))
    .map(([, , url = ""]) => url)
    .filter((url) => {
      const instance = instanceNamedBy([url]);
      return (
        instance !== undefined && URL.canParse(instance) && !OTHER_FORGES.test(new URL(instance).hostname)
      );
    });
}

/** The path of the first remote that is on this instance. */
export function projectAmong(remotes: string[], gitlabUrl: string): string | undefined {
  for (const remote of remotes) {
    try {
      return nameOf(remote, "project", gitlabUrl);
    } catch {
      // It is on another host.
    }
  }
  return undefined;
}
