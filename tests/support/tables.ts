import { PROJECTIONS } from "../../projections/models/index.ts";

/** Every row of a schema, as text, by table. */
export function dumpTables(db, schema = "labbook", projections = PROJECTIONS) {
  return db.read(schema, async (tx) => {
    const all = {};
    for (const { name } of projections.flatMap(({ tables }) => tables)) {
      all[name] = (await tx.rows(`select t::text as row from ${name} t`)).map(({ row }) => row).sort();
    }
    return all;
  });
}
