import type { ReferenceRow } from "../../../queries/parts/edges.ts";
import { DIAGRAMS } from "../../output/diagrams.ts";
import type { QueryHooks } from "./index.ts";

export const hooks: QueryHooks = {
  async instead({ invocation: { output, terminal }, input, pages }) {
    const draw = DIAGRAMS[output.format];
    if (!draw) return false;
    // A drawing with edges missing would look complete.
    input.limit ??= "all";
    const rows: ReferenceRow[] = [];
    let warnings: string[] = [];
    for await (const { data, meta } of pages()) {
      rows.push(...(data as ReferenceRow[]));
      warnings = meta.warnings;
    }
    await output.write(`${draw(rows).join("\n")}\n`);
    for (const warning of warnings) terminal.warn(warning);
    return true;
  },
};
