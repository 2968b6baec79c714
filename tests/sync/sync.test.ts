// The suites run as one file, so that they share one database. Choose one with -t, as in -t "^sweep".
import { describe } from "vitest";
import "./setup.ts";

const SUITES = [
  "recorded",
  "field-reports",
  "faults",
  "network",
  "graphql",
  "sweep",
  "scope",
  "resume",
  "frugal",
];

for (const name of SUITES) describe(name, async () => void (await import(`./${name}.suite.ts`)));
