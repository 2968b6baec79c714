import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { instant } from "../parts/items.ts";

export const snapshots = defineQuery({
  name: "snapshots",
  summary: "List the snapshots",
  route: "/snapshots",
  command: { name: "snapshot list", examples: ["labbook snapshot list"] },
  input: z.object({}),
  output: z.array(
    z.object({
      name: z.string(),
      at: z.string().describe("The moment, as it was given"),
      position: z.int(),
      hash: z.string(),
      recorded_at: instant.describe("When the log event at that position was recorded"),
      created_at: instant,
      expires_at: instant.nullable(),
    }),
  ),
  identifying: ["name"],
  minimal: ["position", "recorded_at"],
  run: async (_, context) => ({ data: await context.snapshots() }),
});
