// The main paths, in real Chromium.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { serve } from "@hono/node-server";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { createApp } from "../../api/app.ts";
import { lacking } from "../support/servers/process.ts";
import { createTeamMirror, MARKUP } from "./setup.ts";

const onPath = (name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.LABBOOK_TEST_CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);
const MISSING = "no Chromium. Put it on the PATH, or set LABBOOK_TEST_CHROMIUM to a browser's path.";

describe.skipIf(lacking(executablePath ? undefined : MISSING))("in Chromium", () => {
  let mirror, server, browser, page, origin;
  /** Requests to anywhere else, dialogs, and whatever the content security policy had to refuse. */
  const mishaps = [];
  const shown = () => page.locator("main").innerText();
  const follow = async (act) => Promise.all([page.waitForEvent("load"), act()]);
  const click = (name) => follow(() => page.getByRole("link", { name }).first().click());
  const press = (key) => follow(() => page.keyboard.press(key));

  beforeAll(async () => {
    const team = await createTeamMirror();
    mirror = team.mirror;
    await team.play();
    server = serve({ fetch: createApp(mirror).fetch, hostname: "127.0.0.1", port: 0 });
    await once(server, "listening");
    origin = `http://127.0.0.1:${server.address().port}`;
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    page = await browser.newPage({ baseURL: origin });
    page.on("request", (request) => request.url().startsWith(origin) || mishaps.push(request.url()));
    page.on("console", (line) => /Security Policy/.test(line.text()) && mishaps.push(line.text()));
    page.on("dialog", (dialog) => dialog.dismiss() && mishaps.push(dialog.message()));
  });
  afterEach(() => expect(mishaps).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    server?.close();
    await mirror?.close();
  });

  test("from the chart to a run, to a change and to the raw fetch", async () => {
    await page.goto("/");
    await click(/^Run 2, succeeded/);
    await click("Large uploads fail");
    await click("← Older");
    expect(await page.locator("h1").innerText()).toBe("Uploads fail");
    await click("History");
    expect(await page.locator("ins").allInnerTexts()).toContain("thirty");
    await click(/^Raw fetch/);
    expect(await shown()).toContain("thirty seconds");
  });

  test("by keyboard alone: skip the menu, filter, and open an item", async () => {
    await page.goto("/issues");
    for (const key of ["Tab", "Enter", "Tab"]) await page.keyboard.press(key);
    await page.keyboard.type('label:"needs review" uploads');
    await press("Enter");
    expect(await shown()).toContain("1 issue");
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    for (let left = 40; left > 0 && (await focused()) !== "Large uploads fail"; left--)
      await page.keyboard.press("Tab");
    expect(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle)).toBe("solid");
    await press("Enter");
    expect(page.url()).toBe(`${origin}/issues/acme/core/api/1`);
  });

  test("users' markup is text, and an image is a link that is not loaded", async () => {
    await page.goto("/issues/acme/core/api/2");
    expect(await page.locator("h1").innerText()).toContain(MARKUP);
    expect(await page.title()).toContain("labbook");
    expect(await page.getByRole("link", { name: "Image: chart" }).getAttribute("href")).toBe(
      "https://images.invalid/c.png",
    );
  });

  test("it follows the colour scheme, and no page is wider than a phone", async () => {
    const brightness = async (colorScheme) => {
      await page.emulateMedia({ colorScheme });
      return Number(/\d+/.exec(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)));
    };
    expect(await brightness("light")).toBeGreaterThan(200);
    expect(await brightness("dark")).toBeLessThan(50);
    await page.setViewportSize({ width: 340, height: 700 });
    const item = "/issues/acme/core/api/2";
    const paths = [
      "/",
      "/me",
      "/issues",
      item,
      `${item}?tab=references`,
      "/files?path=src/",
      "/runs/2",
      "/events/9",
      "/api/issue",
    ];
    for (const path of paths) {
      await page.goto(path);
      expect([path, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([path, 340]);
    }
  });

  test("signing in leads on to the page that was asked for, and signing out ends it", async () => {
    const { token } = await mirror.engine.createToken({ name: "ana", projects: ["acme/*"] });
    expect((await page.goto("/merge_requests")).status()).toBe(401);
    await page.getByLabel("labbook token").fill(token);
    await press("Enter");
    expect(await shown()).toContain("Retry uploads");
    expect(await page.evaluate(() => document.cookie)).toBe("");
    await follow(() => page.getByRole("button", { name: "Sign out" }).click());
    expect(await page.locator("h1").innerText()).toBe("Sign in");
    expect(await page.context().cookies()).toEqual([]);
  });
});
