import { LabbookError } from "../../base/errors.ts";
import type { Transaction } from "./database.ts";

interface Traits {
  version: number;
  encoding: string;
  sorts_alike: boolean;
  folds_alike: boolean;
}

const AS_PGLITE = "template template0 encoding 'UTF8' lc_collate 'C' lc_ctype 'C.UTF-8'";

/** Refuses a database that cannot hold the tables, and points out one that would answer unlike PGlite. */
export async function checkServer(tx: Transaction, server: string, notice: (line: string) => void) {
  const [found] = await tx.rows<Traits>(
    `select current_setting('server_version_num')::int / 10000 as version,
            current_setting('server_encoding') as encoding,
            'B' < 'a' as sorts_alike,
            lower('É') = 'é' as folds_alike`,
  );
  if (!found) return;
  if (found.version < 15 || found.encoding !== "UTF8") {
    throw new LabbookError("SETTINGS", `${server} is PostgreSQL ${found.version} in ${found.encoding}.`, {
      suggestion: `labbook needs PostgreSQL 15 or later, and a database created with: ${AS_PGLITE}.`,
    });
  }
  const differences = [
    ...(found.sorts_alike ? [] : ["sorts names in another order than PGlite"]),
    ...(found.folds_alike ? [] : ["matches letter case exactly outside ASCII"]),
  ];
  if (differences.length > 0) {
    notice(
      `The database ${server} ${differences.join(", and ")}. To avoid that, create it with: ${AS_PGLITE}.`,
    );
  }
}
