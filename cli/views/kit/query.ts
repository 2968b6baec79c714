import type { z } from "zod";
import type { View } from "../../output/screen.ts";

/** What a query answers with. Import the query as a type only: its code loads zod. */
export type DataOf<Query extends { output: z.ZodType }> = z.output<Query["output"]>;

export type ViewOf<Query extends { output: z.ZodType }> = View<DataOf<Query>>;
