/** Perceval, from PyPI, in a virtual environment of its own. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Gitlab } from "../harness/gitlab.ts";
import { run } from "../harness/processes.ts";

export const PERCEVAL_VERSION = "1.6.1";

export async function installPerceval(folder: string): Promise<string> {
  const program = join(folder, "bin", "perceval");
  if (existsSync(program)) return program;
  await run("python3", ["-m", "venv", folder]);
  const args = ["install", "--quiet", `perceval==${PERCEVAL_VERSION}`];
  await run(join(folder, "bin", "pip"), args, { env: process.env });
  return program;
}

/** It takes one command for a project's issues, and one for its merge requests. */
export async function runPerceval(program: string, gitlab: Gitlab, project: string, output: string) {
  const fetched = { ms: 0, items: 0, notes: 0 };
  for (const category of ["issue", "merge_request"]) {
    const { ms } = await run(program, [
      ...["gitlab", ...project.split("/"), "--category", category],
      ...["--enterprise-url", gitlab.url, "--api-token", gitlab.token],
      ...["--no-archive", "--json-line", "--output", output],
    ]);
    fetched.ms += ms;
    for (const line of readFileSync(output, "utf8").split("\n").filter(Boolean)) {
      fetched.items++;
      fetched.notes += JSON.parse(line).data.notes_data.length;
    }
  }
  return fetched;
}
