import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { createStatements } from "../../projections/table.ts";
import PROMISED from "./promised-columns.json";
import KNOWN from "./versions.json";

const shapeOf = ({ tables }) => hash("sha256", tables.map(createStatements).join("\n")).slice(0, 12);

test.each(PROJECTIONS)("the tables of $name are those of its version", (projection) => {
  const { name, version } = projection;
  const advice = `If the tables changed, raise the version of ${name}. Then add the new one to tests/engine/versions.json`;
  expect({ [`${name} ${version}`]: shapeOf(projection) }, advice).toEqual({
    [`${name} ${version}`]: KNOWN[`${name} ${version}`],
  });
});

test("the documented tables keep their columns, for the SQL that people have written", () => {
  const tables = PROJECTIONS.flatMap((each) => each.tables);
  const columnsOf = ({ columns }) => Object.entries(columns).map((column) => column.join(" "));
  for (const [name, promised] of Object.entries(PROMISED)) {
    const table = tables.find((each) => each.name === name);
    expect(table && columnsOf(table), name).toEqual(expect.arrayContaining(promised.split(", ")));
  }
});
