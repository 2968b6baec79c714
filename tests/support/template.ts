// Creating an embedded database takes six seconds, and copying one a tenth of that.
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { openEmbedded } from "../../projections/database/pglite.ts";
import { markInUse } from "../../projections/database/pglite-folder.ts";

const CACHE = fileURLToPath(new URL("../../node_modules/.cache/labbook", import.meta.url));
const TEMPLATE = join(CACHE, "empty-database");

export default async function makeTemplate() {
  if (existsSync(TEMPLATE)) return;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(join(CACHE, "draft-"));
  await (await openEmbedded({ folder: join(draft, "db"), notice() {} })).close();
  if (!existsSync(TEMPLATE)) renameSync(join(draft, "db"), TEMPLATE);
  rmSync(draft, { recursive: true });
}

/** Gives a home an empty database. Returns its folder. */
export async function seedDatabase(home) {
  const folder = join(home, "cache", "db");
  cpSync(TEMPLATE, folder, { recursive: true });
  await markInUse(folder);
  return folder;
}
