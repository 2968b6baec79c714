import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { createStatements } from "../../projections/table.ts";
import KNOWN from "./versions.json";

const shapeOf = ({ tables }) => hash("sha256", tables.map(createStatements).join("\n")).slice(0, 12);

test.each(PROJECTIONS)("the tables of $name are those of its version", (projection) => {
  const { name, version } = projection;
  const advice = `If the tables changed, raise the version of ${name}. Then add the new one to tests/engine/versions.json`;
  expect({ [`${name} ${version}`]: shapeOf(projection) }, advice).toEqual({
    [`${name} ${version}`]: KNOWN[`${name} ${version}`],
  });
});
