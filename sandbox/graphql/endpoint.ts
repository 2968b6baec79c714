import {
  buildSchema,
  type DocumentNode,
  executeSync,
  GraphQLError,
  getOperationAST,
  getVariableValues,
  parse,
  validate,
} from "graphql";
import { type Context, json, Refusal, type Reply } from "../server/exchange.ts";
import { measure } from "./cost.ts";
import { rootNode } from "./nodes.ts";
import { SDL } from "./sdl.ts";

const MAX_QUERY_LENGTH = 10_000;
const LIMITS = { signedIn: { complexity: 250, depth: 20 }, anonymous: { complexity: 200, depth: 15 } };
const CACHED_DOCUMENTS = 500;

const createEdition = (sdl: string) => ({
  schema: buildSchema(sdl),
  documents: new Map<string, DocumentNode>(),
});

const EDITIONS = { ee: createEdition(SDL.ee), ce: createEdition(SDL.ce) };

/** A query that does not validate is still HTTP 200. */
function reject(errors: readonly { message: string }[], status = 200): never {
  throw new Refusal(json({ errors }, status));
}

function readBody(body: string): {
  query?: unknown;
  variables?: Record<string, unknown>;
  operationName?: string;
} {
  try {
    return JSON.parse(body) ?? {};
  } catch {
    return reject([{ message: "The request body is not JSON" }], 400);
  }
}

/** graphql-ruby words an unknown field differently from graphql-js, and adds a code. */
function inRubyWords(error: GraphQLError) {
  const [, fieldName, typeName] = /^Cannot query field "(\w+)" on type "(\w+)"/.exec(error.message) ?? [];
  if (!fieldName) return error;
  return {
    message: `Field '${fieldName}' doesn't exist on type '${typeName}'`,
    locations: error.locations,
    extensions: { code: "undefinedField", typeName, fieldName },
  };
}

function prepare({ schema, documents }: ReturnType<typeof createEdition>, query: string): DocumentNode {
  let document = documents.get(query);
  if (document) return document;
  try {
    document = parse(query);
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    reject([error]);
  }
  const errors = validate(schema, document);
  if (errors.length > 0) reject(errors.map(inRubyWords));
  if (documents.size >= CACHED_DOCUMENTS) documents.clear();
  documents.set(query, document);
  return document;
}

/** Also says how many items the reply holds. */
export function answerGraphql(
  context: Context,
  body: string,
  timeoutAbove = Infinity,
): { reply: Reply; items: number } {
  const { query, variables: given, operationName } = readBody(body);
  if (typeof query !== "string") reject([{ message: "No query string was present" }]);
  if (query.length > MAX_QUERY_LENGTH) reject([{ message: "Query too large" }], 422);
  const { schema } = EDITIONS[context.edition];
  const document = prepare(EDITIONS[context.edition], query);
  const operation =
    getOperationAST(document, operationName) ?? reject([{ message: "An operation name is required" }]);
  const values = getVariableValues(schema, operation.variableDefinitions ?? [], given ?? {});
  if (values.errors) reject(values.errors);

  const limits = context.viewer ? LIMITS.signedIn : LIMITS.anonymous;
  const cost = measure({ schema, document, variables: values.coerced }, "Query", [operation.selectionSet]);
  for (const kind of ["depth", "complexity"] as const) {
    if (cost[kind] <= limits[kind]) continue;
    reject([{ message: `Query has ${kind} of ${cost[kind]}, which exceeds max ${kind} of ${limits[kind]}` }]);
  }

  const run = { ...context, items: 0, timeoutAbove };
  const rootValue = rootNode(run, { score: cost.complexity, limit: limits.complexity });
  const result = executeSync({ schema, document, rootValue, variableValues: given, operationName });
  return { reply: json(result), items: Math.min(run.items, timeoutAbove) };
}
