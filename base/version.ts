import { existsSync, readFileSync } from "node:fs";

// The source is one folder below package.json, and the build two.
const manifest = ["../package.json", "../../package.json"]
  .map((path) => new URL(path, import.meta.url))
  .find((url) => existsSync(url));

export const VERSION: string = manifest ? JSON.parse(readFileSync(manifest, "utf8")).version : "unknown";
