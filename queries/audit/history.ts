import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { directionInput, limitInput, pageInputs } from "../parts/paging.ts";
import { projectInput } from "../parts/project.ts";
import { refInput, resolveItem } from "../parts/ref.ts";
import { sql } from "../sql.ts";
import { changeFields, changeFilters, changeRow, pageOfChanges } from "./changes-rows.ts";

export const history = defineQuery({
  name: "history",
  summary: "Show every observed change to an item and its comments, the oldest first",
  route: "/history",
  command: {
    name: "history",
    argument: "ref",
    examples: ["labbook history group/project#42", "labbook history mr:7 --change deleted"],
  },
  input: z.object({
    ref: refInput,
    project: projectInput,
    ...changeFilters,
    direction: directionInput.default("asc"),
    ...pageInputs,
    limit: limitInput(200),
  }),
  output: z.array(changeRow),
  ...changeFields,
  async run(input, context) {
    const item = await resolveItem(context, { ...input, include_gone: context.seesAll });
    return pageOfChanges(context, input, sql`c.item_type = ${item.type} and c.item_id = ${item.id}`);
  },
});
