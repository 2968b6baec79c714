/**
 * Speaks PostgreSQL's wire protocol to PGlite, one call a statement. Its own `query` makes six, copies
 * each value of a reply, feeds COPY a byte at a time, and cannot keep a plan.
 */
import { type PGlite, protocol } from "@electric-sql/pglite";

const { serialize } = protocol;
const code = (letter: string) => letter.charCodeAt(0);
const [COLUMNS, ROW, ERROR, COPY_DATA] = [code("T"), code("D"), code("E"), code("d")];
/** A message begins with its type, and a length that counts itself. */
const HEAD_BYTES = 5;

/** A parameter as `pg` would send it. */
function toText(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (typeof value !== "object") return String(value);
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString("hex")}`;
  if (!Array.isArray(value)) return JSON.stringify(value);
  const element = (each: unknown) =>
    typeof each === "number" || Array.isArray(each)
      ? toText(each)
      : (toText(each)?.replace(/["\\]/g, "\\$&").replace(/^.*$/s, '"$&"') ?? "null");
  return `{${value.map(element).join(",")}}`;
}

/** An error with its SQLSTATE as `code`, as `pg` gives it. */
function errorIn(fields: string): Error {
  const field = (letter: string) =>
    fields
      .split("\0")
      .find((each) => each[0] === letter)
      ?.slice(1);
  return Object.assign(new Error(field("M")), { code: field("C"), detail: field("D"), where: field("W") });
}

interface Column {
  name: string;
  parse: ((text: string) => unknown) | undefined;
}

function columnsAt(db: PGlite, reply: Buffer, start: number): Column[] {
  let at = start + 2;
  return Array.from({ length: reply.readInt16BE(start) }, () => {
    const end = reply.indexOf(0, at);
    const name = reply.toString("utf8", at, end);
    at = end + 19;
    return { name, parse: db.parsers[reply.readInt32BE(end + 7)] };
  });
}

function rowAt(columns: Column[], reply: Buffer, start: number): Record<string, unknown> {
  const row: Record<string, unknown> = {};
  let at = start + 2;
  for (const { name, parse } of columns) {
    const length = reply.readInt32BE(at);
    at += 4 + Math.max(length, 0);
    const text = length < 0 ? null : reply.toString("utf8", at - length, at);
    row[name] = text !== null && parse ? parse(text) : text;
  }
  return row;
}

/** Sends messages, and gives the rows of the last reply that has columns. Throws the first error. */
export async function send<T>(db: PGlite, messages: Uint8Array[]): Promise<T[]> {
  const chunks: Buffer[] = [];
  // The bytes are a view of PGlite's own memory, which it uses again.
  const onRawData = (bytes: Uint8Array) => void chunks.push(Buffer.from(bytes));
  await db.execProtocolRawStream(Buffer.concat(messages), { syncToFs: false, onRawData });
  const reply = Buffer.concat(chunks);
  let columns: Column[] = [];
  let rows: unknown[] = [];
  for (let at = 0, end = 0; at < reply.length; at = end) {
    const [type, start] = [reply[at], at + HEAD_BYTES];
    end = at + 1 + reply.readInt32BE(at + 1);
    if (type === ROW) rows.push(rowAt(columns, reply, start));
    else if (type === COLUMNS) [columns, rows] = [columnsAt(db, reply, start), []];
    else if (type === ERROR) throw errorIn(reply.toString("utf8", start, end));
  }
  return rows as T[];
}

/** Several statements, with no parameters. */
export const script = (text: string): Uint8Array[] => [serialize.query(text)];

/** Makes one statement ready under a name. The empty name lasts until the next one. */
export const prepare = (name: string, text: string): Uint8Array[] => [
  serialize.close({ type: "S", name }),
  serialize.parse({ name, text }),
];

export const execute = (name: string, params: unknown[]): Uint8Array[] => [
  serialize.bind({ statement: name, values: params.map(toText) }),
  serialize.describe({ type: "P" }),
  serialize.execute({}),
  serialize.sync(),
];

export function copyIn(target: string, lines: string | Uint8Array): Uint8Array[] {
  const data = typeof lines === "string" ? Buffer.from(lines) : lines;
  const head = Buffer.alloc(HEAD_BYTES, COPY_DATA);
  head.writeInt32BE(data.length + 4, 1);
  return [serialize.query(`copy ${target} from stdin`), head, data, serialize.copyDone()];
}
