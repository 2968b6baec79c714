/** What PGlite can do by itself, with labbook's server settings and the rows handed to it ready-made. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { homeAt } from "../../base/home.ts";
import type { Transaction } from "../../projections/database/database.ts";
import { openEmbedded } from "../../projections/database/pglite.ts";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { createStatements, defineTable } from "../../projections/table.ts";
import { writeOf } from "../../projections/table-write.ts";
import { msOf } from "../harness/timing.ts";
import { copyLines, documents, withStored } from "./stored.ts";

type Write = (work: (tx: Transaction) => Promise<unknown>) => Promise<void>;

/** Gives the time spent in `write`, so that fetching the rows does not count. */
async function timeWrites(emptyHome: string, load: (write: Write) => Promise<void>): Promise<number> {
  const db = await openEmbedded({ folder: join(homeAt(emptyHome).cache, "db"), notice: console.error });
  let ms = 0;
  try {
    await load(async (work) => {
      ms += await msOf(() => db.write("public", work));
    });
    return ms;
  } finally {
    await db.close();
  }
}

function parseLog(folder: string): void {
  for (const name of readdirSync(folder).filter((each) => each.endsWith(".jsonl.gz"))) {
    const bytes = gunzipSync(readFileSync(join(folder, name)), { chunkSize: 1 << 20 });
    for (let start = 0, end = bytes.indexOf(10); end >= 0; start = end + 1, end = bytes.indexOf(10, start)) {
      JSON.parse(bytes.toString("utf8", start, end));
    }
  }
}

/** The least that a rebuild must do: unzip and parse the log, and COPY its rows into the indexed tables. */
export async function timeFloor(home: string, emptyHome: string) {
  const parseMs = await msOf(() => parseLog(homeAt(home).log));
  const tables = PROJECTIONS.filter(({ background }) => !background).flatMap((each) => each.tables);
  let rows = 0;
  const copyMs = await withStored(home, (stored) =>
    timeWrites(emptyHome, async (write) => {
      await write((tx) => tx.exec(tables.map(createStatements).join("\n")));
      for (const { name } of tables) {
        for await (const lines of copyLines(stored, name)) {
          await write((tx) => tx.copy(name, lines));
          rows += lines.split("\n").length - 1;
        }
      }
    }),
  );
  return { parseMs, copyMs, rows };
}

const texts = defineTable({
  name: "texts",
  summary: "The documents that search indexes.",
  columns: { title: "text", body: "text" },
  scope: [],
  identity: [],
});

/** The GIN index is built after the load, which is the quicker order. */
export async function timeTsvector(home: string, emptyHome: string) {
  let count = 0;
  const ms = await withStored(home, (stored) =>
    timeWrites(emptyHome, async (write) => {
      await write((tx) =>
        tx.exec(`${createStatements(texts)}
          alter table texts add words tsvector
            generated always as (to_tsvector('english', title || ' ' || body)) stored`),
      );
      for await (const piece of documents(stored)) {
        const { target, lines } = writeOf(
          texts,
          piece.map((row) => ({ row, position: 0 })),
        );
        await write((tx) => tx.copy(target, lines));
        count += piece.length;
      }
      await write((tx) => tx.exec("create index on texts using gin (words)"));
    }),
  );
  return { ms, count };
}
