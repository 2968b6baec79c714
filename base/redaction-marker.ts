import { join } from "node:path";
import type { Home } from "./home.ts";

/** This file exists while `cache/` may still hold text that the log has lost. */
export const redactionMarker = (home: Home): string => join(home.state, "redacting");
