/** Varied requests of each kind, about things that the mirror holds. */
import { setTimeout as sleep } from "node:timers/promises";
import { type Server, sql } from "./labbook.ts";
import { inTurn } from "./timing.ts";

/** The path, below /v1, to ask at a turn. */
export type Questions = (turn: number) => string;

export const PACE_MS = 50;

export const pathWith = (route: string, input: Record<string, string | number>): string =>
  `${route}?${new URLSearchParams(Object.entries(input).map(([name, value]): [string, string] => [name, String(value)]))}`;

/** The same rows in every run. People and files come up as often as they occur. */
const sample = <T>(server: Server, query: string) =>
  sql<T>(server, `select * from (${query}) s order by md5(s::text) limit 300`);

export async function sampleItems(server: Server) {
  const rows = await sample<{ project: string; type: string; iid: number; title: string; user: string }>(
    server,
    `select p.path as project, i.type, i.iid, i.title, u.username as user
     from items i join projects p on p.id = i.project_id join users u on u.id = i.author_id`,
  );
  return rows.map(({ type, iid, ...item }) => {
    const [list, sigil] = type === "issue" ? ["issues", "#"] : ["merge_requests", "!"];
    const detail = `/projects/${encodeURIComponent(item.project)}/${list}/${iid}`;
    return { ...item, command: type === "issue" ? "issues" : "mrs", ref: item.project + sigil + iid, detail };
  });
}

export async function questionsFor(server: Server) {
  const items = await sampleItems(server);
  const files = await sample<{ path: string; project: string }>(
    server,
    "select f.new_path as path, p.path as project, f.item_id from files f join projects p on p.id = f.project_id",
  );
  const labels = await sample<{ label: string }>(server, "select unnest(labels) as label, id from items");
  const oneOf =
    (forms: (turn: number) => string[]): Questions =>
    (turn) =>
      inTurn(forms(turn), turn);
  return {
    detail: (turn) => inTurn(items, turn).detail,
    "filtered list": oneOf((turn) => {
      const [{ project, user }, { label }] = [inTurn(items, turn), inTurn(labels, turn)];
      return [
        pathWith("/issues", { state: "opened", label }),
        pathWith("/issues", { project, author: user }),
        pathWith("/issues", { state: "opened", assignee: user }),
        pathWith("/merge_requests", { project, state: "merged", label }),
        pathWith("/merge_requests", { state: "opened", reviewer: user }),
      ];
    }),
    me: (turn) => pathWith("/me", { user: inTurn(items, turn).user }),
    who: oneOf((turn) => {
      const { path } = inTurn(files, turn);
      const targets = [path, path.replace(/[^/]+$/, ""), `@${inTurn(items, turn).user}`];
      return targets.map((target) => pathWith("/who", { target }));
    }),
    timeline: oneOf((turn) => {
      const { ref, title } = inTurn(items, turn);
      return [ref, title.split(" ").slice(1, 3).join(" ")].map((q) => pathWith("/timeline", { q }));
    }),
    trace: oneOf((turn) => {
      const { path, project } = inTurn(files, turn);
      return [pathWith("/trace", { path }), pathWith("/trace", { path, project })];
    }),
  } satisfies Record<string, Questions>;
}

/** Pages in the second half of the list of all issues. */
export async function deepPages(server: Server): Promise<Questions> {
  const { total = 0 } = (await server.get("/issues?limit=1&total=true")).meta;
  const limit = Math.min(1000, Math.ceil(total / 100));
  const cursors: string[] = [];
  for (let input = {}; ; ) {
    const cursor = (await server.get(pathWith("/issues", { limit, ...input }))).meta.next_cursor;
    if (!cursor) break;
    cursors.push(cursor);
    input = { cursor };
  }
  const deep = cursors.slice(cursors.length >> 1);
  return (turn) => pathWith("/issues", { cursor: inTurn(deep, turn) });
}

/**
 * Asks at a fixed pace for as long as some work lasts, without waiting for the answers. A client that
 * waited would meet each stall only once, and so hide it from the percentiles.
 */
export async function askDuring(
  server: Server,
  questions: Questions,
  paceMs: number,
  work: () => Promise<unknown>,
) {
  const asked: Promise<{ ms: number }>[] = [];
  const ask = () => {
    const answer = server.get(questions(asked.length));
    answer.catch(() => {});
    asked.push(answer);
  };
  const pacing = setInterval(ask, paceMs);
  await Promise.all([work(), sleep(paceMs)]).finally(() => clearInterval(pacing));
  return (await Promise.all(asked)).map(({ ms }) => ms);
}
