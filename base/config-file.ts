import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import type { Node, ParseError } from "jsonc-parser";
import { LabbookError, systemCode } from "./errors.ts";

export interface ConfigFile {
  values: Record<string, unknown>;
  /** The file, line and column of a key, for messages. */
  placeOf(key: string): string;
}

// Few files need it, so it stays off the start-up path.
const jsonc = (): typeof import("jsonc-parser") => createRequire(import.meta.url)("jsonc-parser");

const LENIENT = { allowTrailingComma: true, allowEmptyContent: true };

const faulty = (message: string, suggestion: string) => new LabbookError("SETTINGS", message, { suggestion });

/** Windows editors and PowerShell save UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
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
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `${file}, line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** Only one character is shown: what follows may be a token that lacks its quotes. */
function unexpected(character: string): string {
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return /[!-~]/.test(character) ? `unexpected ${character}` : `unexpected character U+${code}`;
}

function parseLeniently(file: string, text: string): unknown {
  const errors: ParseError[] = [];
  const values = jsonc().parse(text, errors, LENIENT);
  const [error] = errors;
  if (!error) return values ?? {};
  const name = jsonc().printParseErrorCode(error.error);
  const cause =
    name === "InvalidSymbol"
      ? unexpected(text.charAt(error.offset))
      : name.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase();
  throw faulty(
    `${place(file, text, error.offset)}: ${cause}.`,
    "The file is JSON, with // comments and trailing commas allowed. Use plain spaces and straight double quotes, and double each backslash.",
  );
}

function readText(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    if (systemCode(error) === "ENOENT") return "";
    if (systemCode(error) === "EISDIR") {
      throw faulty(`${file} is a folder.`, "Remove it. Docker makes one when a file to mount is missing.");
    }
    if (systemCode(error) === "ENAMETOOLONG" || systemCode(error) === "ENOTDIR") {
      throw faulty(`${file} is too long a path, or lies below a file.`, "Point LABBOOK_HOME at a folder.");
    }
    throw error;
  }
}

/** The object's own keys as they are written, so none from a comment or a value. */
const keysIn = (text: string): Node[] =>
  (jsonc().parseTree(text, [], LENIENT)?.children ?? []).flatMap(({ children }) => children?.[0] ?? []);

/** JSON's parsers let the last one win, and whoever edits the first would never learn why nothing changes. */
function refuseRepeats(file: string, text: string, keys: string[]): void {
  if (keys.every((key) => text.split(JSON.stringify(key)).length <= 2)) return;
  const repeat = keysIn(text).find(
    ({ value }, at, all) => all.findIndex((each) => each.value === value) < at,
  );
  if (repeat)
    throw faulty(`${place(file, text, repeat.offset)}: "${repeat.value}" is set twice.`, "Remove one.");
}

export function readConfigFile(file: string): ConfigFile {
  const text = readText(file);
  const unreadable = text.indexOf("\ufffd");
  if (unreadable >= 0) {
    throw faulty(`${place(file, text, unreadable)}: this is not UTF-8 or UTF-16.`, "Save the file as UTF-8.");
  }
  let values: unknown;
  try {
    values = JSON.parse(text || "{}");
  } catch {
    values = parseLeniently(file, text);
  }
  if (typeof values !== "object" || values === null || Array.isArray(values)) {
    throw faulty(
      `${file} must hold one JSON object.`,
      'For example: {"gitlabUrl": "https://gitlab.example.com"}',
    );
  }
  refuseRepeats(file, text, Object.keys(values));
  return {
    values: values as Record<string, unknown>,
    placeOf: (key) => place(file, text, keysIn(text).find(({ value }) => value === key)?.offset ?? 0),
  };
}

/** Sets some keys, those without a value to null, and leaves the others, the comments and the layout as they are. It is saved as UTF-8. */
export async function changeConfigFile(
  file: string,
  changes: Record<string, string | undefined>,
): Promise<void> {
  const old = readText(file);
  const eol = old.includes("\r\n") ? "\r\n" : "\n";
  const indent = /^[ \t]+(?=")/m.exec(old)?.[0] ?? "  ";
  let text = jsonc().parseTree(old, [], LENIENT) ? old : `${old.trim() && old.trimEnd() + eol}{${eol}}${eol}`;
  // A new key goes first, on a line of its own, where it parts no comment from what it is about.
  for (const [key, value] of Object.entries(changes).reverse()) {
    const root = jsonc().parseTree(text, [], LENIENT);
    const present = root && jsonc().findNodeAtLocation(root, [key]);
    if (!present && value === undefined) continue;
    const comma = root?.children?.length ? "," : "";
    const edit = present
      ? { offset: present.offset, length: present.length, content: JSON.stringify(value ?? null) }
      : {
          offset: (root?.offset ?? 0) + 1,
          length: 0,
          content: `${eol}${indent}"${key}": ${JSON.stringify(value)}${comma}`,
        };
    text = jsonc().applyEdits(text, [edit]);
  }
  const { replaceFile } = await import("./files.ts");
  // A file that is linked from someone's dotfiles stays linked.
  await replaceFile(old ? realpathSync(file) : file, text);
}
