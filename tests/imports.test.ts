// Holds the import directions of docs/architecture.md.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

const MAY_IMPORT = {
  base: [],
  sandbox: [],
  gitlab: ["base"],
  log: ["base"],
  producers: ["log", "gitlab"],
  projections: ["log", "gitlab"],
  queries: ["projections"],
  web: ["queries"],
  api: ["queries", "web"],
  cli: ["api", "producers", "sandbox"],
};

const reachOf = (folder) => [folder, ...MAY_IMPORT[folder].flatMap(reachOf)];

const sourcesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(ROOT, folder, name));

const importsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/(?:from |import\(|import )"([^"\s]+)"/g)].map(([, name]) => name);

test.each(Object.keys(MAY_IMPORT))("%s imports only what it may", (folder) => {
  const wrong = sourcesIn(folder).flatMap((file) =>
    importsOf(file)
      .filter((name) => name.startsWith("."))
      .filter((name) => !reachOf(folder).includes(relative(ROOT, join(dirname(file), name)).split(sep)[0]))
      .map((name) => `${relative(ROOT, file)}: ${name}`),
  );
  expect(sourcesIn(folder).length).toBeGreaterThan(0);
  expect(wrong).toEqual([]);
});

test("gitlab/ does no I/O, and a projection reads no clock, randomness or settings", () => {
  expect(
    sourcesIn("gitlab")
      .flatMap(importsOf)
      .filter((name) => /^node:|undici/.test(name)),
  ).toEqual([]);
  const impure = /Date\.now|new Date\(\)|Math\.random|randomUUID|process\.env|base\/settings/;
  const models = [
    ...sourcesIn("projections/models"),
    ...sourcesIn("projections/search"),
    ...sourcesIn("gitlab"),
  ];
  expect(models.filter((file) => impure.test(readFileSync(file, "utf8")))).toEqual([]);
});
