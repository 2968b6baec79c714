import { expect, test } from "vitest";
import { serve, smallWorld } from "./setup.ts";

test("without a token only public projects show, and not their notes", async () => {
  const { world } = smallWorld();
  world.addProject({ path: "acme/private" });
  const { get } = await serve(world);
  const expected = {
    "projects/1001/issues": 200,
    "projects/1001/merge_requests/1/diffs": 200,
    "projects/1002": 404,
    "projects/1001/issues/1/discussions": 401,
    "projects/1001/issues/1/links": 401,
    user: 401,
    todos: 401,
    metadata: 401,
  };
  for (const [path, status] of Object.entries(expected))
    expect((await get(path, null)).status, path).toBe(status);
});

test("each user has a token, and a wrong or revoked one is refused", async () => {
  const { world, ada } = smallWorld();
  const { read, ask, tokenFor, revoke } = await serve(world);
  expect((await read("user", tokenFor(ada))).username).toBe("ada");
  expect(await read("projects/1001", "wrong")).toEqual({ message: "401 Unauthorized" });
  expect(await ask("{__typename}", {}, "wrong")).toEqual({ errors: [{ message: "Invalid token" }] });
  revoke(tokenFor(ada));
  expect((await read("user", tokenFor(ada))).error).toBe("invalid_token");
});

test("the rate limit and the Date header follow the world's clock", async () => {
  const { world } = smallWorld();
  const { get } = await serve(world, { rateLimit: { perMinute: 1 } });
  world.clock.advance(15_000);
  expect((await get("user")).headers.get("ratelimit-remaining")).toBe("0");
  const { status, headers } = await get("user");
  expect([status, headers.get("retry-after"), headers.get("date")]).toEqual([
    429,
    "45",
    "Mon, 02 Mar 2026 09:00:15 GMT",
  ]);
  world.clock.advance(45_000);
  expect((await get("user")).status).toBe(200);
});

test("an intercept can change the world, replace a reply, cut it off or never answer", async () => {
  const { world, issue } = smallWorld();
  let arrived: (value?: unknown) => void;
  const hanging = new Promise((resolve) => {
    arrived = resolve;
  });
  const { get, read, requests, close } = await serve(world, {
    async intercept({ path }, answer) {
      if (path.endsWith("/user")) return { status: 502, body: "<html>" };
      if (path.endsWith("/metadata")) return { ...(await answer()), cutOff: true };
      if (path.endsWith("/todos")) return new Promise(() => arrived());
      await answer();
      world.edit(issue, { title: "Changed after the reply was made" });
    },
  });
  expect((await read("projects/1001/issues/1?a=b")).title).toBe("Login fails");
  expect(await (await get("user")).text()).toBe("<html>");
  await expect(read("metadata")).rejects.toThrow("terminated");
  const unanswered = expect(get("todos")).rejects.toThrow();
  await hanging;
  await close();
  await unanswered;
  expect(requests[0]).toEqual({
    method: "GET",
    path: "/api/v4/projects/1001/issues/1",
    query: { a: "b" },
    status: 200,
  });
  expect(requests.map(({ status }) => status)).toEqual([200, 502, 200, 0]);
});
