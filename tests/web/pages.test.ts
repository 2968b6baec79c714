import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { catalog } from "../../queries/catalog.ts";
import { notReady } from "../../queries/reading.ts";
import { apiOf } from "../api/setup.ts";
import { crawl, createTeamMirror, linksOf, linkTo, MARKUP, SECRET, textOf } from "./setup.ts";

const { mirror, play } = await createTeamMirror();
const { call } = apiOf(mirror);
const read = async (path, init) => textOf(await call(path, init));
const asked = (path, parameters) => `${path}?${new URLSearchParams(parameters)}`;
const ISSUE = "/issues/acme/core/api/1";
afterAll(() => mirror.close());

test("before the first sync, each page says what to do", async () => {
  for (const path of ["/", "/issues", "/merge_requests", "/files", "/runs", "/events"]) {
    const page = await call(path);
    expect([path, page.status, textOf(page)]).toEqual([path, 200, expect.stringContaining("labbook sync")]);
  }
  expect(await call("/me")).toMatchObject({ status: 200, text: expect.stringContaining("Whose work?") });
  expect(await read("/search?q=uploads")).toContain("Nothing matches");
});

describe("after two syncs", () => {
  beforeAll(play);

  test("every link leads to a page, on which users' markup is text", async () => {
    const pages = await crawl(call);
    expect(pages.size).toBeGreaterThan(50);
    for (const [path, page] of pages) {
      expect([path, page.status]).toEqual([path, 200]);
      expect(page.headers.get("content-security-policy")).toMatch(
        /^default-src 'none'; (?!.*(unsafe|script))/,
      );
      const tags = page.text.match(/<[a-z][^>]*>/gi).map((tag) => tag.replace(/="[^"]*"/g, ""));
      expect(
        tags.filter((tag) => /^<(script|style)|\s(style|on\w+)\b/i.test(tag)),
        path,
      ).toEqual([]);
      expect(
        tags.filter((tag) => tag.startsWith("<img")),
        path,
      ).toHaveLength(1);
      expect(
        linksOf(page).filter((href) => !/^([/#](?![/\\])|https?:)/.test(href)),
        path,
      ).toEqual([]);
      expect(page.text, path).not.toMatch(/\u202e|\[object |>undefined|NaN/);
    }
    expect(textOf(pages.get("/issues/acme/core/api/2"))).toContain(`${MARKUP} \\u202egnp.exe`);
    expect(textOf(pages.get("/issues/acme/core/api/2"))).not.toContain("Open in GitLab");
  });

  test("the overview has each project's coverage, the lag, and a column for each run", async () => {
    const page = await call("/");
    expect(textOf(page)).toMatch(/acme\/core\/api fresh as of .* other\/vault fresh as of .*Projections/);
    const { data } = await mirror.ask("runs");
    for (const { id, requests, created } of data)
      expect(page.text).toMatch(
        new RegExp(`href="/runs/${id}" aria-label="[^"]*: ${requests} requests, ${created} new`),
      );
  });

  test("the filter box narrows a list, and keeps what was typed when it is wrong", async () => {
    const narrowed = await read(asked("/issues", { filter: 'state:closed label:"needs review" uploads' }));
    expect(narrowed).toMatch(/1 issue .*Large uploads fail/);
    expect(await read(asked("/issues", { filter: 'label:"needs review" -author:@ana' }))).toContain(
      "No issue matches",
    );
    const wrong = await call(asked("/merge_requests", { filter: "lable:bug" }));
    expect([wrong.status, textOf(wrong)]).toEqual([400, expect.stringContaining('Did you mean "label:"?')]);
    expect(wrong.text).toContain('value="lable:bug"');
    const states = await call(asked("/issues", { filter: 'state:opened label:"needs review"' }));
    expect(linkTo(states, "Closed")).toBe(asked("/issues", { filter: 'state:closed label:"needs review"' }));
  });

  test("search takes the same box, marks the words, and goes straight to an item that is named", async () => {
    const found = await call(asked("/search", { q: "uploads author:@ana type:mr" }));
    expect(textOf(found)).toContain("1 result");
    const others = await read(
      asked("/search", { q: 'uploads -author:@ana -label:"needs review" state:open' }),
    );
    expect(others).toMatch(/1 result.*Elsewhere/);
    expect(found.text).toContain("Retry <mark>uploads</mark>");
    expect(await read(asked("/search", { q: "uploads auther:ana" }))).toContain('Did you mean "author:"?');
    expect((await call(asked("/search", { q: "api#1" }))).headers.get("location")).toBe(ISSUE);
  });

  test("an item has its Markdown, its threads with file and line, its timeline and its graph", async () => {
    expect((await call(ISSUE)).text).toContain("<strong>time out</strong>");
    expect(await read("/merge_requests/acme/core/api/1")).toMatch(
      /src\/upload\.ts:10-12unresolved .*Why only twice/,
    );
    expect(await read(`${ISSUE}?tab=timeline`)).toMatch(/@ana opened .* closed/);
    const graph = /<svg class="graph".*<\/svg>/s.exec((await call(`${ISSUE}?tab=references`)).text)[0];
    expect(graph).toContain("<title>acme/core/api!1 closes acme/core/api#1</title>");
  });

  test("an item under a path that is not its project's says so", async () => {
    expect(await read("/issues/ACME/core/api/1")).not.toContain("taken to mean");
    expect(await read("/issues/acme/core/ap/1")).toContain("It was taken to mean acme/core/api.");
  });

  test("history shows edits as diffs, and each leads to the fetch that showed it", async () => {
    const page = await call(`${ISSUE}?tab=history`);
    expect(page.text).toContain("after <del>ten</del><ins>thirty</ins> seconds");
    expect(page.text).toContain(`<del>A deleted ${SECRET} remark</del>`);
    expect(await read(linkTo(page, "Raw fetch"))).toContain('"title": "Large uploads fail"');
  });

  test("older and newer step through an item's versions, also those of one that is gone", async () => {
    const older = await call(linkTo(await call(ISSUE), "← Older"));
    expect(textOf(older)).toMatch(/Uploads fail.*1 version back.*after ten seconds.*A deleted/);
    expect(linkTo(older, "← Older")).toMatch(/^no link/);
    expect(linkTo(older, "Newer")).toBe(ISSUE);
    const gone = await call("/issues/acme/core/api/4");
    expect(textOf(gone)).toContain("no longer on GitLab");
    expect(await read(linkTo(gone, "← Older"))).not.toContain("no longer on GitLab");
  });

  test("a run has its stages, its failed requests and its changed items", async () => {
    expect(await read("/runs/2")).toMatch(
      /Failed requests.*404.*Changed items.*Gone .*Large uploads fail.*Stages.* ms/,
    );
  });

  test("my work has todos, and a file has experts and a trace", async () => {
    expect(await read("/me")).toMatch(/Todos.*mentioned/);
    expect(await read("/files?path=upload.ts:11")).toMatch(
      /Trace.*Retry uploads.*Large uploads fail.*Why only twice.*Experts.*@ana/,
    );
  });

  test("the API reference has a page for every query, on which it can be tried", async () => {
    const index = linksOf(await call("/api"));
    for (const { name, parameters, fields } of catalog()) {
      expect(index).toContain(`/api/${name}`);
      const { text } = await call(`/api/${name}`);
      for (const each of [...parameters.map(({ name }) => name), ...fields])
        expect(text).toContain(`<code>${each}</code>`);
    }
    const tried = await call("/api/issue?try=&project=acme/core/api&ref=1&at=");
    expect((await call(linkTo(tried, "As JSON"))).body.data.title).toBe("Large uploads fail");
  });

  test("a failure is a page with its status, and a script still gets the envelope", async () => {
    const browser = { headers: { accept: "text/html" } };
    const failures = {
      "/issues/acme/core/api/99": 404,
      "/issues/1": 409,
      "/runs/x": 400,
      "/events?cursor=x": 400,
      "/api/x": 404,
      "/nowhere": 404,
    };
    for (const [path, status] of Object.entries(failures)) {
      const page = await call(path, browser);
      expect([path, page.status, page.headers.get("content-type")]).toEqual([
        path,
        status,
        "text/html; charset=utf-8",
      ]);
    }
    expect((await call("/nowhere")).body.error.code).toBe("NOT_FOUND");
    expect((await call("/v1/nowhere", browser)).body.error.code).toBe("NOT_FOUND");
  });

  test("while tables are being built, a page reloads itself or leaves a panel out", async () => {
    const without = (query) => {
      const ask = (question) =>
        question.query === query ? Promise.reject(notReady(1, 4)) : mirror.engine.ask(question);
      return apiOf({ ...mirror, engine: { ...mirror.engine, ask } }).call("/");
    };
    const waiting = await without("status");
    expect([waiting.status, waiting.headers.get("refresh"), textOf(waiting)]).toEqual([
      503,
      "2",
      expect.stringContaining("25%"),
    ]);
    expect(textOf(await without("runs"))).toMatch(/A panel is left out.*Freshness(?!.*Recent runs)/);
  });

  test("a sync that fails shows as a problem, and in its run", async () => {
    await mirror.sync({ projects: ["acme/misspelt"] });
    expect(await read("/runs/3")).toMatch(/Run 3 (partial|failed).*NOT_FOUND.*acme\/misspelt/);
    expect(await read("/")).toContain("The last run ended as");
  });

  describe("with tokens", () => {
    const tokens = {};
    const signIn = (form, headers = {}) =>
      call("/sign-in", { method: "POST", body: new URLSearchParams(form), headers });
    const cookieOf = async (token) => ({
      headers: { cookie: (await signIn({ token })).headers.get("set-cookie").split(";")[0] },
    });
    beforeAll(async () => {
      tokens.admin = (await mirror.engine.createToken({ name: "admin", admin: true })).token;
      tokens.limited = (await mirror.engine.createToken({ name: "limited", projects: ["acme/*"] })).token;
    });

    test("without one every page is a 401 with the form, whose files load", async () => {
      for (const path of [
        "/",
        "/me",
        ISSUE,
        "/search?q=uploads",
        "/runs/1",
        "/events/3",
        "/api",
        "/sign-in",
      ]) {
        const page = await call(path);
        expect([path, page.status]).toEqual([path, 401]);
        expect(page.text).toContain(`name="next" value="${path}"`);
        expect(textOf(page)).not.toContain("acme");
      }
      const files = (await call("/")).text.matchAll(/<(?:link|img) [^>]*?(?:href|src)="([^"]*)"/g);
      for (const [, path] of files) expect((await call(path)).status).toBe(200);
    });

    test("signing in sets a cookie that scripts cannot read, and goes on to a page of this server only", async () => {
      const { status, headers } = await signIn({ token: ` ${tokens.admin}\n`, next: `${ISSUE}?tab=history` });
      expect([status, headers.get("location")]).toEqual([303, `${ISSUE}?tab=history`]);
      expect(headers.get("set-cookie")).toMatch(/; HttpOnly; SameSite=Lax$/);
      const overTls = await signIn({ token: tokens.admin }, { origin: "https://127.0.0.1:7373" });
      expect(overTls.headers.get("set-cookie")).toContain("Secure");
      for (const next of [
        "//else.invalid",
        "/\\else.invalid",
        "/\t/else.invalid",
        "/.//else.invalid",
        "https://else.invalid/",
        "javascript:1",
      ])
        expect((await signIn({ token: tokens.admin, next })).headers.get("location"), next).toBe("/");
    });

    test("a wrong token, or a form on another site, signs nobody in", async () => {
      const wrong = await signIn({ token: "lbk_wrong" });
      expect([wrong.status, wrong.headers.get("set-cookie")]).toEqual([401, null]);
      expect(wrong.text).not.toContain("lbk_wrong");
      expect((await signIn({ token: tokens.admin }, { origin: "https://else.invalid" })).status).toBe(403);
    });

    test("a token's limits hold on every page, and no link leads past them", async () => {
      const limited = await cookieOf(tokens.limited);
      const pages = await crawl(call, limited);
      for (const path of ["/search?q=uploads", "/api/changes?try"])
        pages.set(path, await call(path, limited));
      expect([...pages.keys()]).toContain(`${ISSUE}?tab=history`);
      for (const [path, { status, text }] of pages) {
        expect([path, status]).toEqual([path, 200]);
        expect(text, path).not.toMatch(new RegExp(`${SECRET}|vault|ten seconds`));
      }
      for (const path of ["/runs", "/events/3", `${ISSUE}?at=run:1`, "/api/todos?try"]) {
        const page = await call(path, limited);
        expect([page.status, textOf(page)]).toEqual([403, expect.stringContaining("needs an admin token")]);
      }
      for (const iid of [3, 4])
        expect((await call(`/issues/acme/core/api/${iid}`, limited)).status).toBe(404);
      expect(await read(ISSUE, await cookieOf(tokens.admin))).toContain(SECRET);
    });

    test("revoking the token ends the session", async () => {
      const limited = await cookieOf(tokens.limited);
      await mirror.engine.revokeToken("limited");
      const page = await call("/", limited);
      expect([page.status, textOf(page)]).toEqual([401, expect.stringContaining("unknown or revoked")]);
    });
  });
});
