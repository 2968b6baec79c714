/** The OpenAPI 3.1 document, derived from the query definitions. */
import { ERROR_CODES } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { inputOfPlaceholder, inputSchemaOf, outputSchemaOf } from "../queries/catalog.ts";
import type { Query } from "../queries/definition.ts";
import { QUERIES } from "../queries/index.ts";
import { MAX_TEXT } from "../queries/input.ts";
import { STREAM_PARAMETERS } from "./changes-stream.ts";

const text = { type: "string" };
const texts = { type: "array", items: text };
const integer = (description: string) => ({ type: "integer", description });
const object = (properties: Record<string, unknown>, optional: string[] = []) => ({
  type: "object",
  properties,
  required: Object.keys(properties).filter((name) => !optional.includes(name)),
});
const json = (description: string, schema: unknown) => ({
  description,
  content: { "application/json": { schema } },
});
const schemaRef = (name: string) => ({ $ref: `#/components/schemas/${name}` });

const SCHEMAS = {
  Meta: object(
    {
      elapsed_ms: { type: "number" },
      position: integer("The log position that the answer reflects"),
      lag: integer("Log events that the answer does not reflect yet"),
      next_cursor: { type: ["string", "null"], description: "Pass it as `cursor` for the next page" },
      warnings: { ...texts, description: "What the answer may be missing" },
      total: integer("The rows of all pages, with `total=true`"),
    },
    ["total"],
  ),
  Failure: object({
    ok: { const: false },
    error: object({
      code: { enum: Object.keys(ERROR_CODES) },
      message: text,
      suggestion: text,
      actions: texts,
      candidates: texts,
    }),
  }),
};

const IN_ENVELOPE = Object.fromEntries(
  Object.entries({
    400: "A parameter is unknown, or is not the time, REF or cursor that it should be, or two conflict",
    401: "The token is missing, unknown or revoked",
    403: "The token, the host name or the origin may not do this",
    404: "Not found",
    409: "A name is ambiguous; see `candidates`",
    414: "The URL is too long",
    503: "The tables are being built, or the query took too long",
    default: "Any other failure",
  }).map(([status, description]) => [status, json(description, schemaRef("Failure"))]),
);

const FAILURES = {
  ...IN_ENVELOPE,
  431: { description: "The URL and headers are over 16 KiB. Node refuses these itself, with no body" },
};

/** Not blank, and with no NUL. */
const TEXT_LIMITS = { minLength: 1, maxLength: MAX_TEXT, pattern: String.raw`^\s*[^\s\x00][^\x00]*$` };

/** `parseInput` holds every text to these, whatever the query. */
function withTextLimits(schema: { type?: string; enum?: unknown; items?: object }): object {
  if (schema.items) return { ...schema, items: withTextLimits(schema.items) };
  return schema.type === "string" && !schema.enum ? { ...TEXT_LIMITS, ...schema } : schema;
}

function parametersOf(query: Query) {
  const { properties = {}, required = [] } = inputSchemaOf(query);
  const placeholders = [...query.route.matchAll(/\{(\w+)\}/g)].map(([, name = ""]) => name);
  return Object.entries(properties).map(([name, property]) => {
    const { description, ...schema } = property as { description?: string };
    const placeholder = placeholders.find((each) => inputOfPlaceholder(each) === name);
    if (placeholder === "iid")
      return {
        name: "iid",
        in: "path",
        required: true,
        description: "Its number",
        schema: { type: "integer", minimum: 1 },
      };
    return {
      name,
      in: placeholder ? "path" : "query",
      required: Boolean(placeholder) || required.includes(name),
      description,
      schema: withTextLimits(schema),
    };
  });
}

function operationOf(query: Query) {
  const { $schema, ...data } = outputSchemaOf(query);
  return {
    operationId: query.name,
    summary: query.summary,
    parameters: parametersOf(query),
    responses: {
      200: json("The answer", object({ ok: { const: true }, data, meta: schemaRef("Meta") })),
      ...FAILURES,
    },
  };
}

const plain = (operationId: string, summary: string, type: string, more: object = {}) => ({
  operationId,
  summary,
  responses: { 200: { description: summary, content: { [type]: {} } }, ...FAILURES },
  ...more,
});

const RPC_MESSAGE = {
  ...object({ jsonrpc: { const: "2.0" } }),
  anyOf: [object({ method: text }), { required: ["id", "result"] }, { required: ["error"] }],
};
const RPC_MESSAGES = { anyOf: [RPC_MESSAGE, { type: "array", items: RPC_MESSAGE }] };
const RPC_REFUSAL = object({
  jsonrpc: { const: "2.0" },
  error: object({ code: { type: "integer" }, message: text }),
});

/** Only the frame. What the messages hold is MCP's to define, and `tools/list` has the tools' schemas. */
const MCP = {
  operationId: "mcp",
  summary: "Call the queries as MCP tools, over Streamable HTTP with no sessions",
  description: "The Accept header must name both application/json and text/event-stream.",
  requestBody: { required: true, ...json("A JSON-RPC message of MCP, or a batch of them", RPC_MESSAGES) },
  responses: {
    ...FAILURES,
    200: json("The result or the error of each request", RPC_MESSAGES),
    202: { description: "The body held no request, so there is nothing to answer" },
    400: json("The body is no message of MCP, or its protocol version is unknown", RPC_REFUSAL),
    406: json("The Accept header lacks one of the two types", RPC_REFUSAL),
    415: json("The body is not application/json", RPC_REFUSAL),
  },
};

export function openApiDocument() {
  const streamed = QUERIES.filter(({ name }) => name === "changes").flatMap(parametersOf);
  return {
    openapi: "3.1.0",
    info: {
      title: "labbook",
      version: VERSION,
      description: "A read-only API over an event-sourced mirror of GitLab.",
    },
    // No token is needed until the first one is made.
    security: [{}, { token: [] }],
    paths: {
      ...Object.fromEntries(QUERIES.map((query) => [`/v1${query.route}`, { get: operationOf(query) }])),
      "/v1/changes/stream": {
        get: plain(
          "changes_stream",
          "Follow the changes as server-sent events, resuming by Last-Event-ID",
          "text/event-stream",
          {
            parameters: streamed.filter(({ name }) => STREAM_PARAMETERS.includes(name)),
          },
        ),
      },
      "/mcp": { post: MCP },
      "/healthz": { get: plain("healthz", "The process is up", "application/json", { security: [] }) },
      "/readyz": { get: plain("readyz", "The tables can answer", "application/json") },
      "/metrics": { get: plain("metrics", "Metrics for Prometheus", "text/plain") },
      "/webhooks/gitlab": {
        post: {
          operationId: "webhook",
          summary: "Take a GitLab webhook as a hint of what to fetch",
          security: [{ webhookSecret: [] }],
          requestBody: { required: true, content: { "application/json": { schema: { type: "object" } } } },
          responses: {
            202: json(
              "Taken",
              object({
                ok: { const: true },
                data: object({ result: { enum: ["queued", "repeat", "ignored"] } }),
              }),
            ),
            ...FAILURES,
          },
        },
      },
    },
    components: {
      schemas: SCHEMAS,
      securitySchemes: {
        token: { type: "http", scheme: "bearer" },
        webhookSecret: { type: "apiKey", in: "header", name: "X-Gitlab-Token" },
      },
    },
  };
}
