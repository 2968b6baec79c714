import type { z } from "zod";
import { LabbookError } from "../base/errors.ts";
import { nearest } from "../base/nearest.ts";
import { toggle } from "../base/setting-kinds.ts";
import type { Parameter, QueryEntry } from "./catalog.ts";
import type { Query } from "./definition.ts";

/** Inputs as a URL or a command line gives them, in text, or as JSON does, typed. */
export type RawInput = Record<string, unknown>;

export const MAX_TEXT = 4096;

function invalid(name: string, value: unknown, suggestion: string): LabbookError {
  const shown = JSON.stringify(value)?.slice(0, 80);
  return new LabbookError("USAGE", shown ? `${name} cannot be ${shown}.` : `${name} is needed.`, {
    suggestion,
  });
}

function typed({ name, type, choices, required }: Parameter, value: unknown): unknown {
  if (typeof value === "number" && type === "string") return String(value);
  if (typeof value !== "string") return value;
  if (value.length > MAX_TEXT) throw invalid(name, value, `It takes at most ${MAX_TEXT} characters.`);
  if (value.includes("\0")) throw invalid(name, value, "It cannot hold a NUL character.");
  if (type === "boolean") return value === "" ? true : (toggle.read(value) ?? value);
  if (type === "number") return /^\s*-?\d+(\.\d+)?(e[-+]?\d+)?\s*$/i.test(value) ? Number(value) : value;
  if (value.trim() === "")
    throw invalid(name, value, `Give it a value${required ? "" : ", or leave it out"}.`);
  return (
    choices?.find((choice) => choice.toLowerCase() === value.trim().toLowerCase()) ?? value.toWellFormed()
  );
}

function coerce(parameter: Parameter, value: unknown): unknown {
  const values = [value].flat().map((each) => typed(parameter, each));
  if (parameter.many) return values;
  if (values.length !== 1) throw invalid(parameter.name, value, "Give it once.");
  return values[0];
}

/** What would have been taken, in plainer words than zod's. */
function expected(issue: z.core.$ZodIssue | undefined, parameter: Parameter | undefined): string {
  if (parameter?.choices) return `It takes one of ${parameter.choices.join(", ")}.`;
  if (issue?.code === "too_small" && parameter?.type === "number")
    return `It must be ${issue.inclusive ? "at least" : "over"} ${issue.minimum}.`;
  if (issue?.code === "too_big" && parameter?.type === "number")
    return `It must be ${issue.inclusive ? "at most" : "under"} ${issue.maximum}.`;
  if (issue?.code !== "invalid_type" || !parameter) return `${issue?.message.replace(/\.$/, "")}.`;
  const number = issue.expected === "int" ? "a whole number" : "a number";
  const takes = { number, boolean: toggle.expects, string: "text" }[parameter.type];
  return `It takes ${takes}.${parameter.description && ` ${parameter.description}.`}`;
}

/** Checks a query's input. Any fault is a usage error that names the parameter. */
export function parseInput(query: Query, { parameters }: QueryEntry, raw: RawInput): Record<string, unknown> {
  const given = Object.entries(raw).filter(([, value]) => value !== undefined && value !== null);
  const input = given.map(([name, value]) => {
    const parameter = parameters.find((each) => each.name === name);
    if (parameter) return [name, coerce(parameter, value)];
    const names = parameters.map((each) => each.name);
    const [meant] = nearest(name, names);
    throw new LabbookError("USAGE", `${query.name} has no parameter ${JSON.stringify(name.slice(0, 80))}.`, {
      suggestion: meant ? `Did you mean ${meant}?` : `It takes ${names.join(", ") || "none"}.`,
    });
  });
  const parsed = query.input.safeParse(Object.fromEntries(input));
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const name = String(issue?.path[0] ?? "The input");
  const parameter = parameters.find((each) => each.name === name);
  const value = [raw[name]].flat();
  throw invalid(name, value.length === 1 ? value[0] : value, expected(issue, parameter));
}
