// Compiles the source into dist/, then writes the catalog of queries that the CLI starts from.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: ["ignore", 2, 2] });

rmSync(`${root}dist`, { recursive: true, force: true });
node("node_modules/typescript/bin/tsc");
const { catalog } = await import("../dist/queries/catalog.js");
writeFileSync(`${root}dist/cli/catalog.json`, JSON.stringify({ build: Date.now(), queries: catalog() }));
chmodSync(`${root}dist/cli/main.js`, 0o755);
