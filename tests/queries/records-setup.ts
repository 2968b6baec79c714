import { QUERIES } from "../../queries/index.ts";

/** Ways to ask a mirror. Every answer is checked against its query's output schema. */
export function askers(mirror) {
  async function ask(name, input = {}) {
    const answer = await mirror.ask(name, input);
    const parsed = QUERIES.find((query) => query.name === name).output.parse(answer.data);
    return { ...answer, parsed };
  }
  async function all(name, input = {}) {
    const rows = [];
    let cursor = null;
    do {
      const { data, meta } = await ask(name, { limit: 1000, ...input, cursor });
      rows.push(...data);
      cursor = meta.next_cursor;
    } while (cursor);
    return rows;
  }
  return {
    ask,
    all,
    data: async (name, input = {}) => (await ask(name, input)).data,
    column: async (field, name, input = {}) => (await all(name, input)).map((row) => row[field]),
    failure: (name, input) =>
      ask(name, input).then(
        () => undefined,
        (error) => ({ code: error.code, message: error.message, ...error.details }),
      ),
  };
}
