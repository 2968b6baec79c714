export const NO_WAIT = { holder: "a test", waitMs: 0 };

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);

export const draft = (body) => ({
  type: "fetch",
  run: 1,
  data: {
    subject: { kind: "labels", project_id: 1 },
    request: { method: "GET", path: "/api/v4/projects/1/labels" },
    status: 200,
    headers: {},
    duration_ms: 1,
  },
  body,
});

let made = 0;
export const drafts = (count) => range(1, count).map(() => draft(`{"made":${++made}}`));

export const headOf = ({ position, hash }) => ({ position, hash });

/** Opens a writer, and appends each list of drafts as a commit of its own. */
export async function write(log, ...commits) {
  const writer = await log.openWriter(NO_WAIT);
  const events = [];
  for (const commit of commits) events.push(...(await writer.append(commit)));
  await writer.close();
  return events;
}

export async function readAll(log, from = 1) {
  const events = [];
  for await (const chunk of log.read(from)) events.push(...chunk);
  return events;
}
