// An OpenAI-compatible endpoint on loopback. A text's vector counts its words of each topic.
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

const TOPICS = [/\b(car|truck|van)\b/gi, /\b(soup|bread|cake)\b/gi, /\b(rain|snow|fog)\b/gi];

export function vectorOf(text) {
  const counts = TOPICS.map((topic) => text.match(topic)?.length ?? 0);
  return [...counts, counts.some(Boolean) ? 0 : 1];
}

/** Last first, since only `index` says which text a vector is for. */
export const replyWith = (vectors) => ({
  body: {
    object: "list",
    data: vectors.map((embedding, index) => ({ object: "embedding", embedding, index })).reverse(),
  },
});

export const refuse = (status, message, headers = {}) => ({ status, headers, body: { error: { message } } });

/** Set `answer` to a function of a request's texts to override the reply. */
export async function serveEmbedder() {
  const stub = { url: "", requests: [], answer: undefined, close: () => server.close() };
  const server = createServer(async (request, response) => {
    const asked = await json(request);
    stub.requests.push({ ...asked, path: request.url, authorization: request.headers.authorization });
    const {
      status = 200,
      headers,
      body,
    } = stub.answer?.(asked.input) ?? replyWith(asked.input.map(vectorOf));
    response.writeHead(status, { ...headers, connection: "close" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  stub.url = `http://127.0.0.1:${server.address().port}/v1`;
  return stub;
}
