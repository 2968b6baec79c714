import { z } from "zod";
import type { Command, Query } from "./definition.ts";
import { QUERIES } from "./index.ts";

export interface Parameter {
  name: string;
  type: "string" | "number" | "boolean";
  /** It may be given several times. */
  many: boolean;
  required: boolean;
  description: string;
  choices?: string[];
  fallback?: unknown;
  maximum?: number;
}

/** A query as plain data. The build writes these out, so that the CLI starts without loading zod. */
export interface QueryEntry {
  name: string;
  summary: string;
  route: string;
  command: Command;
  parameters: Parameter[];
  /** `data` is an array. */
  isList: boolean;
  /** The top-level fields of a row, or of `data` where it is one object. */
  fields: string[];
  identifying: string[];
  minimal: string[];
}

/** The input that a `{name}` in a route fills. */
export const inputOfPlaceholder = (name: string): string => (name === "iid" ? "ref" : name);

type Schema = z.core.JSONSchema.JSONSchema;

export const inputSchemaOf = (query: Query): Schema => z.toJSONSchema(query.input, { io: "input" });
export const outputSchemaOf = (query: Query): Schema => z.toJSONSchema(query.output, { io: "input" });

function describe(query: Query): QueryEntry {
  const input = inputSchemaOf(query);
  const output = outputSchemaOf(query);
  const parameters = Object.entries(input.properties as Record<string, Schema>).map(
    ([name, schema]): Parameter => {
      const single = (schema.items ?? schema) as Schema;
      return {
        name,
        type:
          single.type === "boolean"
            ? "boolean"
            : /number|integer/.test(`${single.type}`)
              ? "number"
              : "string",
        many: schema.type === "array",
        required: input.required?.includes(name) ?? false,
        description: schema.description ?? "",
        ...(single.enum && { choices: single.enum.map(String) }),
        ...(schema.default !== undefined && { fallback: schema.default }),
        ...(single.maximum !== undefined && { maximum: single.maximum }),
      };
    },
  );
  const { name, summary, route, command, identifying = [], minimal = [] } = query;
  const fields = Object.keys(((output.items ?? output) as Schema).properties ?? {});
  return {
    name,
    summary,
    route,
    command,
    parameters,
    isList: output.type === "array",
    fields,
    identifying,
    minimal,
  };
}

let entries: QueryEntry[] | undefined;

export function catalog(): QueryEntry[] {
  entries ??= QUERIES.map(describe);
  return entries;
}
