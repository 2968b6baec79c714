import { join } from "node:path";
import type { Settings } from "../../base/settings.ts";
import type { Database } from "./database.ts";

/** PostgreSQL where one is set, else PGlite in the home, which the caller must have to itself. */
export async function openDatabase(settings: Settings, notice: (line: string) => void): Promise<Database> {
  if (settings.databaseUrl === undefined) {
    const { openEmbedded } = await import("./pglite.ts");
    return openEmbedded({ folder: join(settings.home.cache, "db"), notice });
  }
  const { openPostgres } = await import("./postgres.ts");
  return openPostgres({ url: settings.databaseUrl, queryTimeoutMs: settings.queryTimeout, notice });
}
