import { optional } from "./setting.ts";
import * as kind from "./setting-kinds.ts";

/** Where a team keeps the log and the tables. */
export const TEAM_SETTINGS = {
  log: optional(kind.text, "kafka://host:port[,host:port]/topic; files in the home without it"),
  databaseUrl: optional(kind.text, "postgres://…; PGlite in the home without it", { secret: true }),
};
