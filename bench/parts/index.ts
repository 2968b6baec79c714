import type { Part } from "../harness/part.ts";
import { gitbeaker, perceval } from "./peers.ts";
import { busy, cli, coldStart, http } from "./querying.ts";
import { floor, rebuild, searchBuild } from "./rebuilding.ts";
import { search } from "./searching.ts";
import { soak } from "./soak.ts";
import { firstSync, laterSync, logSize, requests } from "./syncing.ts";

/** In the order in which they run. From `requests` on, parts change the worlds of S and M. */
export const PARTS: Record<string, Part> = {
  perceval,
  gitbeaker,
  "log-size": logSize,
  "first-sync": firstSync,
  requests,
  http,
  search,
  cli,
  "cold-start": coldStart,
  floor,
  "search-build": searchBuild,
  rebuild,
  "later-sync": laterSync,
  busy,
  soak,
};
