/** Searching for one word, beside SQLite's FTS5 on the same documents. */
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { show } from "../harness/figures.ts";
import { withServer } from "../harness/labbook.ts";
import type { Part } from "../harness/part.ts";
import { run } from "../harness/processes.ts";
import { pathWith } from "../harness/questions.ts";
import { inTurn, median, percentile, repeat } from "../harness/timing.ts";
import { documents, withStored } from "../peers/stored.ts";

// The compiler does not copy it into dist/.
const FTS5 = fileURLToPath(new URL("../../../bench/peers/fts5.py", import.meta.url));
const WARM_UP = 10;

/** Writes the documents as JSON lines. Gives their words, each with how many have it, commonest first. */
function exportDocuments(home: string, file: string): Promise<[string, number][]> {
  return withStored(home, async (db) => {
    const counts = new Map<string, number>();
    for await (const piece of documents(db)) {
      appendFileSync(file, piece.map((document) => `${JSON.stringify(document)}\n`).join(""));
      for (const { title, body } of piece) {
        const words = `${title} ${body}`.toLowerCase().match(/(?<!\S)[a-z]{4,}(?=[\s.?]|$)/g);
        for (const word of new Set(words)) counts.set(word, (counts.get(word) ?? 0) + 1);
      }
    }
    return [...counts].sort((a, b) => b[1] - a[1]);
  });
}

export const search: Part = async ({ mirrors, report, samples, scratch }) => {
  const [home, file, count] = [await mirrors.home("M"), join(scratch, "documents.jsonl"), samples(60)];
  const ranked = await exportDocuments(home, file);
  const kinds = { rare: ranked.slice(-count), common: ranked.slice(0, count) };
  // Each word is asked once, so that no cache answers for either side.
  const words = [...ranked.slice(count, count + WARM_UP), ...kinds.rare, ...kinds.common].map(
    ([word]) => word,
  );
  const ours = await withServer({ home }, (server) =>
    repeat(words.length, async (turn) => {
      const q = inTurn(words, turn);
      const { ms, data } = await server.get<unknown[]>(pathWith("/search", { q, limit: 20 }));
      if (data.length === 0) throw new Error(`labbook does not find ${q}.`);
      return ms;
    }),
  );
  const { stdout } = await run("python3", [FTS5, file, join(scratch, "fts5.db"), ...words]);
  const theirs: { version: string; times: number[] } = JSON.parse(stdout);
  for (const [kind, chosen] of Object.entries(kinds)) {
    const p95 = (times: number[]) =>
      percentile(
        chosen.map(([word]) => inTurn(times, words.indexOf(word))),
        95,
      );
    report({
      what: `p95 of search, ${kind} words, M`,
      unit: "ms",
      value: p95(ours),
      beside: { what: `SQLite ${theirs.version} FTS5`, value: p95(theirs.times) },
      target: { timesAtMost: 3, orUnder: 20 },
      note: `the median word is in ${show(median(chosen.map(([, found]) => found)), "count")} documents`,
    });
  }
};
