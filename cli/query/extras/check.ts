import { LabbookError } from "../../../base/errors.ts";
import type { QueryHooks } from "./index.ts";

export const hooks: QueryHooks = {
  async instead({ input, ask, show }) {
    if (!input.check) return false;
    const answer = await ask();
    const { healthy, problems } = answer.data as { healthy: boolean; problems: string[] };
    if (healthy) return show(answer).then(() => true);
    // The check has failed whether or not anyone reads the report.
    await show(answer).catch(() => {});
    const more = problems.length > 1 ? ` (and ${problems.length - 1} more)` : "";
    throw new LabbookError("CHECK_FAILED", `The mirror is not healthy: ${problems[0]}${more}`, {
      suggestion: "Sync, and if the problem stays, look at the last run.",
      actions: ["labbook sync", "labbook runs"],
    });
  },
};
