/** Replaying the log, beside the least that PGlite needs for the same rows. */
import { show } from "../harness/figures.ts";
import { memoryGrowth, timeGrowth } from "../harness/growth.ts";
import { atBothSizes } from "../harness/mirrors.ts";
import type { Part } from "../harness/part.ts";
import { timeFloor, timeTsvector } from "../peers/pglite.ts";

export const floor: Part = async ({ mirrors, report }) => {
  const { ms } = await mirrors.rebuild("M", "tables");
  const { parseMs, copyMs, rows } = await timeFloor(await mirrors.home("M"), await mirrors.emptyHome());
  report({
    what: "Rebuild, search aside, M",
    unit: "ms",
    value: ms,
    beside: { what: "the floor", value: parseMs + copyMs },
    target: { timesAtMost: 2 },
    note: `the floor: ${show(parseMs, "ms")} to unzip and parse, ${show(copyMs, "ms")} to COPY ${show(rows, "count")} rows`,
  });
};

export const searchBuild: Part = async ({ mirrors, report }) => {
  const { ms } = await mirrors.rebuild("M", "search");
  const theirs = await timeTsvector(await mirrors.home("M"), await mirrors.emptyHome());
  report({
    what: "Search index build, M",
    unit: "ms",
    value: ms,
    beside: { what: "tsvector and GIN", value: theirs.ms },
    target: { timesAtMost: 1 },
    note: `${show(theirs.count, "count")} documents`,
  });
};

export const rebuild: Part = async ({ mirrors, report }) => {
  const at = await atBothSizes(async (size) => {
    const [tables, search] = [await mirrors.rebuild(size, "tables"), await mirrors.rebuild(size, "search")];
    return {
      ms: tables.ms + search.ms,
      peak: tables.peak && search.peak && Math.max(tables.peak, search.peak),
    };
  });
  report(timeGrowth("Rebuild with search", (size) => at[size].ms, 12));
  report(memoryGrowth("Rebuild with search", (size) => at[size].peak));
};
