/** Everything that reaches stdout goes through here. */
import { type ErrorBody, systemCode } from "../../base/errors.ts";
import type { Meta } from "../../queries/definition.ts";
import { keepFields } from "../../queries/fields.ts";
import { fieldsOf, flattened } from "./fields.ts";
import { harmlessData, harmlessJson, isRecord } from "./harmless.ts";
import type { Screen, View } from "./screen.ts";
import type { Stream, Terminal } from "./terminal.ts";

export interface Report<T> {
  data: T;
  /** Without a `position`, a command's envelope gets the log's head. */
  meta?: Partial<Meta>;
  /** A partial sync or a failed check: the report still goes to stdout, and this goes to stderr. */
  error?: ErrorBody;
}

export interface Layout<T> {
  view: View<T>;
  /** The only fields to show. */
  fields?: string[];
  /** The header of a CSV, which an empty list has too. By default, the fields of the first page. */
  columns?: string[];
}

export interface Output {
  /** `table`, `json`, `jsonl`, `csv`, or one that the command adds. */
  format: string;
  screen(): Screen;
  /** Writes text as it is. It rejects with `OutputClosed` when nobody reads any more. */
  write(text: string): Promise<void>;
  /** Prints one report, or the pages of a list as one. The last page's `meta` stands for them all. */
  show<T>(pages: Iterable<Report<T>> | AsyncIterable<Report<T>>, layout: Layout<T>): Promise<void>;
}

interface OutputOptions extends Pick<Output, "format" | "screen"> {
  stdout: Stream;
  terminal: Terminal;
  /** Stderr is a person's, who should see the warnings even where the envelope carries them. */
  watched: boolean;
}

/** The other end of the pipe has gone, as `head` does. That is no failure. */
export class OutputClosed extends Error {}

/** Turns pages into text: `page` for each as it comes, then `end`. */
interface Encoder {
  page(data: unknown): string;
  end(meta: Meta): string | Promise<string>;
}

const rowsOf = (data: unknown): unknown[] => (Array.isArray(data) ? data : [data]);

// An error halfway leaves the envelope open, so that no parser takes half a list for the whole.
function envelope(): Encoder {
  let opening = '{"ok":true,"data":';
  let closing = "";
  let comma = "";
  return {
    page(data) {
      let text = harmlessJson(data);
      if (Array.isArray(data)) {
        text = (closing ? "" : "[") + (data.length > 0 ? comma + text.slice(1, -1) : "");
        closing = "]";
        if (data.length > 0) comma = ",";
      }
      text = opening + text;
      opening = "";
      return text;
    },
    end: (meta) => `${closing},"meta":${harmlessJson(meta)}}\n`,
  };
}

const jsonLines = (): Encoder => ({
  page: (data) =>
    rowsOf(data)
      .map((row) => `${harmlessJson(row)}\n`)
      .join(""),
  end: () => "",
});

async function csv(known: string[] | undefined): Promise<Encoder> {
  const { csvHeader, csvRows } = await import("./csv.ts");
  let columns: string[] | undefined;
  return {
    page(data) {
      const rows = isRecord(data) ? [flattened(data)] : rowsOf(data);
      if (columns) return csvRows(rows, columns);
      columns = known?.length && Array.isArray(data) ? known : fieldsOf(rows);
      return csvHeader(columns) + csvRows(rows, columns);
    },
    end: () => "",
  };
}

function drawn<T>({ view, fields }: Layout<T>, screen: () => Screen): Encoder {
  const pages: unknown[] = [];
  return {
    page(data) {
      pages.push(harmlessData(data));
      return "";
    },
    async end() {
      const data = pages.length === 1 ? pages[0] : pages.flat();
      // A view counts on every field being there.
      const text = fields
        ? (await import("../views/kit/generic.ts")).generic(data, screen(), { keepAll: true })
        : await view(data as T, screen());
      return text && `${text}\n`;
    },
  };
}

export function createOutput({ format, screen, stdout, terminal, watched }: OutputOptions): Output {
  async function write(text: string): Promise<void> {
    if (text === "") return;
    terminal.progress(null);
    const error = await new Promise((resolve) => stdout.write(text, resolve));
    if (!error) return;
    throw /^(EPIPE|ECONNRESET|EOF|ERR_STREAM_DESTROYED)$/.test(systemCode(error) ?? "")
      ? new OutputClosed()
      : error;
  }

  function encoderFor<T>(layout: Layout<T>): Encoder | Promise<Encoder> {
    if (format === "table") return drawn(layout, screen);
    if (format === "csv") return csv(layout.fields ?? layout.columns);
    return format === "jsonl" ? jsonLines() : envelope();
  }

  return {
    format,
    screen,
    write,
    async show(pages, layout) {
      const encoder = await encoderFor(layout);
      let last: Partial<Meta> | undefined;
      for await (const { data, meta } of pages) {
        await write(encoder.page(layout.fields ? keepFields(data, layout.fields) : data));
        last = meta;
      }
      const elapsed_ms = Math.round(process.uptime() * 1000);
      const meta: Meta = { elapsed_ms, position: 0, lag: 0, next_cursor: null, warnings: [], ...last };
      await write(await encoder.end(meta));
      if (format !== "json" || watched) for (const warning of meta.warnings) terminal.warn(warning);
    },
  };
}
