// A small team for the console's tests. Its text holds markup wherever a user can put some.
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";

export const MARKUP = `"'><script>document.title="ran"</script><img src=x onerror=alert(1)>`;
/** Only an admin may see any text with this in it. */
export const SECRET = "marzipan";

function createTeam() {
  const world = createWorld();
  const ana = world.addUser({ username: "ana", name: MARKUP });
  const api = world.addProject({ path: "acme/core/api" });
  const vault = world.addProject({ path: "other/vault" });
  const issue = world.openIssue(api, {
    title: "Uploads fail",
    description: "They **time out** after ten seconds.",
    labels: ["needs review"],
    assignees: [world.viewer],
    by: ana,
  });
  const doomed = world.comment(issue, { body: `A deleted ${SECRET} remark`, by: ana });
  world.comment(issue, { body: `An internal ${SECRET} remark`, internal: true });
  const odd = world.openIssue(api, {
    title: `${MARKUP} \u202egnp.exe`,
    description: `${MARKUP}\n\n![chart](https://images.invalid/c.png) [go](javascript:alert(1)) ${"wide".repeat(60)} #1\n\n| a |\n|--:|\n| 1 |`,
    labels: [MARKUP],
    milestone: world.addMilestone(api, { title: MARKUP }),
  });
  world.comment(odd, { body: `${MARKUP} uploads @${world.viewer.username}`, by: ana });
  world.openIssue(api, { title: `Confidential ${SECRET}`, description: "See #1", confidential: true });
  const spam = world.openIssue(api, { title: `Gone ${SECRET}` });
  world.openIssue(vault, { title: `Elsewhere ${SECRET} uploads` });
  const files = ["src/upload.ts", `src/${MARKUP.replaceAll("/", "")}.ts`];
  const mr = world.openMergeRequest(api, {
    title: "Retry uploads",
    description: "Closes #1",
    files,
    by: ana,
  });
  world.commentOnDiff(mr, { body: "Why only twice, and not more?", path: files[0], startLine: 10, line: 12 });

  function later() {
    world.edit(issue, {
      title: "Large uploads fail",
      description: "They **time out** after thirty seconds.",
    });
    world.edit(odd, { description: `${odd.description}\n\nAgain ${MARKUP}` });
    world.deleteNote(doomed);
    world.deleteItem(spam);
    world.merge(mr);
  }
  return { world, later };
}

/** Gives the mirror, still empty, and the function that syncs it twice. GitLab gives acme/core/api#2 a script as its URL. */
export async function createTeamMirror() {
  const { world, later } = createTeam();
  async function intercept(_request, answer) {
    const reply = await answer();
    return {
      ...reply,
      body: reply.body.replace(/"http[^"]*\/acme\/core\/api\/-\/\w+\/2"/g, '"javascript:alert(1)"'),
    };
  }
  const mirror = await createMirror(world, { sandbox: { intercept } });
  async function play() {
    await mirror.sync({ projects: ["acme/core/api", "other/vault"] });
    world.clock.advance(3_600_000);
    later();
    world.clock.advance(3_600_000);
    await mirror.sync({ full: true });
    await mirror.ask("search", { q: "uploads" });
  }
  return { mirror, play };
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };
const unescaped = (text) => text.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ENTITIES[name]);

/** What a reader sees of a page, on one line. */
export const textOf = ({ text }) =>
  unescaped(text.slice(text.indexOf("<main")).replace(/<[^>]*>/g, "")).replace(/\s+/g, " ");

export const linksOf = ({ text }) =>
  [...text.matchAll(/<a [^>]*?href="([^"]*)"/g)].map(([, href]) => unescaped(href));

/** The address of the first link with this text. */
export const linkTo = ({ text }, words) =>
  unescaped(new RegExp(`href="([^"]*)"[^>]*>${words}`).exec(text)?.[1] ?? `no link "${words}"`);

/** Follows links from the overview. Of the many pages that differ only by a number or a query's name, it takes two. */
export async function crawl(call, init) {
  const pages = new Map([["/", undefined]]);
  const kinds = new Map();
  for (const path of pages.keys()) {
    const page = await call(path, init);
    pages.set(path, page);
    for (const href of linksOf(page).map((each) => each.split("#")[0])) {
      if (!/^\/(?!v1|openapi)/.test(href) || pages.has(href)) continue;
      const kind = href
        .replace(/^\/(events|api)\/.*/, "$1")
        .replace(/^(\/(issues|merge_requests))\?.*/, "$1");
      kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
      if (kinds.get(kind) <= (kind.startsWith("/") ? 8 : 2)) pages.set(href, undefined);
    }
  }
  return pages;
}
