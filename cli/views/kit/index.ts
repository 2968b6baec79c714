/** What views are made of. It is slow to load, so import it only where a table is being drawn. */
export * from "./blocks.ts";
export * from "./generic.ts";
export * from "./items.ts";
export * from "./prose.ts";
export type * from "./query.ts";
export * from "./table.ts";
export * from "./text.ts";
export * from "./threads.ts";
export * from "./words.ts";
