// Installs and builds whatever is missing or out of date, so that a fresh clone needs no other step.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { cwd: root, stdio: ["ignore", 2, 2] });

const packagesIn = (lock) =>
  changedAt(lock) ? JSON.parse(readFileSync(join(root, lock), "utf8")).packages : {};
const installed = packagesIn("node_modules/.package-lock.json");
const isLacking = ([name, { version, optional }]) =>
  name && !optional && installed[name]?.version !== version;

if (Object.entries(packagesIn("package-lock.json")).some(isLacking)) {
  console.error("Installing dependencies…");
  run("npm ci --ignore-scripts --include=dev");
}

const sources = JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8"))
  .include.filter(changedAt)
  .flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );

if (sources.some((source) => changedAt(source) > changedAt("dist/cli/catalog.json"))) {
  console.error("Building…");
  run("npm run --silent build");
}
