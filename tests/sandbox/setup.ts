import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { createWorld, serveSandbox } from "../../sandbox/index.ts";

export const SCHEMAS = fileURLToPath(new URL("../../../shared/gitlab/schemas", import.meta.url));

export function requireSchemas({ skip }) {
  skip(!existsSync(SCHEMAS), "GitLab's schemas are not in ../shared");
}

export function smallWorld() {
  const world = createWorld();
  const project = world.addProject({ path: "acme/api", visibility: "public" });
  const ada = world.addUser({ username: "ada" });
  const issue = world.openIssue(project, { title: "Login fails", by: ada });
  const mr = world.openMergeRequest(project, { title: "Repair login", by: ada });
  return { world, project, ada, issue, mr };
}

export async function serve(world, options = {}) {
  const sandbox = await serveSandbox(world, options);
  onTestFinished(sandbox.close);
  const send = (path, token, init = {}) =>
    fetch(`${sandbox.url}/api/${path}`, {
      headers: token ? { "private-token": token } : {},
      redirect: "manual",
      ...init,
    });
  const get = (path, token = sandbox.token) => send(`v4/${path}`, token);
  const read = async (path, token = sandbox.token) => (await get(path, token)).json();
  const post = (query, variables = {}, token = sandbox.token) =>
    send("graphql", token, { method: "POST", body: JSON.stringify({ query, variables }) });
  async function all(path) {
    const rows = [];
    for (let page = "1"; page; ) {
      const response = await get(`${path}${path.includes("?") ? "&" : "?"}per_page=100&page=${page}`);
      rows.push(...(await response.json()));
      page = response.headers.get("x-next-page");
    }
    return rows;
  }
  const ask = async (...request) => (await post(...request)).json();
  return { ...sandbox, get, read, all, post, ask };
}
