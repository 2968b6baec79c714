/** The tools as MCP lists them, derived from the queries' definitions. */
import type { Tool } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { QUERIES_FOR_ADMINS } from "../../queries/access/policy.ts";
import { seesAll } from "../../queries/access/restrict.ts";
import type { Access } from "../../queries/access/tokens.ts";
import { catalog } from "../../queries/catalog.ts";
import { QUERIES } from "../../queries/index.ts";
import { shaping } from "./arguments.ts";
import { refreshInput } from "./refresh.ts";

export const REFRESH = "refresh";

/** The whole answer schemas would fill an agent's context, and `fields` and cuts would not conform to them. */
const outputSchema: Tool["outputSchema"] = {
  type: "object",
  properties: {
    summary: { type: "string" },
    ok: { type: "boolean" },
    data: {},
    meta: { type: "object" },
    error: { type: "object" },
  },
  required: ["summary", "ok"],
};

function schemaOf(input: z.ZodObject): Tool["inputSchema"] {
  const { $schema: _dialect, ...schema } = z.toJSONSchema(input, {
    io: "input",
    // zod spells out the bounds of a safe integer, which tell an agent nothing.
    override({ jsonSchema }) {
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return schema as Tool["inputSchema"];
}

function describeTools(): Tool[] {
  const queries = QUERIES.map(({ name, summary, input }): Tool => {
    const { isList, fields = [] } = catalog().find((entry) => entry.name === name) ?? {};
    return {
      name,
      description: `${summary}. ${isList ? "Each row has" : "The answer has"}: ${fields.join(", ")}.`,
      inputSchema: schemaOf(input.safeExtend(shaping.shape)),
      outputSchema,
      annotations: { readOnlyHint: true, openWorldHint: false },
    };
  });
  const refresh: Tool = {
    name: REFRESH,
    description:
      "Fetch one issue or merge request of a mirrored project from GitLab now, as after you have changed it there. " +
      "It changes nothing on GitLab. The answer has: ref, result, title, state, updated_at.",
    inputSchema: schemaOf(refreshInput),
    outputSchema,
    annotations: { readOnlyHint: false, destructiveHint: false, idempotentHint: true, openWorldHint: true },
  };
  return [...queries, refresh];
}

let tools: Tool[] | undefined;

export function toolsFor(access: Access | undefined): Tool[] {
  tools ??= describeTools();
  return tools.filter(({ name }) => seesAll(access) || !QUERIES_FOR_ADMINS.includes(name));
}
