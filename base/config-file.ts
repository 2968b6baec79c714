import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { ParseError } from "jsonc-parser";
import { LabbookError, systemCode } from "./errors.ts";

export interface ConfigFile {
  values: Record<string, unknown>;
  /** The file, line and column of a key, for messages. */
  placeOf(key: string): string;
}

// Few files need it, so it stays off the start-up path.
const jsonc = (): typeof import("jsonc-parser") => createRequire(import.meta.url)("jsonc-parser");

/** Windows editors and PowerShell save UTF-16, with or without a byte-order mark. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  return new TextDecoder().decode(bytes);
}

function place(file: string, text: string, offset: number): string {
  const lines = text.slice(0, Math.max(0, offset)).split(/\r\n|\r|\n/);
  return `${file}, line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

function parseLeniently(file: string, text: string): unknown {
  const errors: ParseError[] = [];
  const values = jsonc().parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (!error) return values ?? {};
  const cause = jsonc()
    .printParseErrorCode(error.error)
    .replace(/(?<=.)[A-Z]/g, " $&")
    .toLowerCase();
  throw new LabbookError("SETTINGS", `${place(file, text, error.offset)}: ${cause}.`, {
    suggestion:
      "The file is JSON, with comments and trailing commas allowed. Use straight double quotes, and double each backslash.",
  });
}

export function readConfigText(file: string): string {
  try {
    return decode(readFileSync(file));
  } catch (error) {
    if (systemCode(error) === "ENOENT") return "{}";
    throw error;
  }
}

export function readConfigFile(file: string): ConfigFile {
  const text = readConfigText(file);
  const unreadable = text.indexOf("\ufffd");
  if (unreadable >= 0) {
    throw new LabbookError("SETTINGS", `${place(file, text, unreadable)}: this is not UTF-8 or UTF-16.`, {
      suggestion: "Save the file as UTF-8.",
    });
  }
  let values: unknown;
  try {
    values = JSON.parse(text);
  } catch {
    values = parseLeniently(file, text);
  }
  if (typeof values !== "object" || values === null || Array.isArray(values)) {
    throw new LabbookError("SETTINGS", `${file} must hold one JSON object.`, {
      suggestion: 'For example: {"gitlabUrl": "https://gitlab.example.com"}',
    });
  }
  return {
    values: values as Record<string, unknown>,
    placeOf: (key) => place(file, text, text.indexOf(JSON.stringify(key))),
  };
}
