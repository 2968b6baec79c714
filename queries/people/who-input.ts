/** The inputs of `who`, and which of its five questions they ask. */
import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import { limitInput } from "../parts/paging.ts";
import { followRenamesInput, PATH_FORMS } from "../parts/path.ts";
import { projectInput } from "../parts/project.ts";
import { timeInputs } from "../parts/time.ts";

const flag = (description: string) => z.boolean().default(false).describe(description);

export const whoInput = z.object({
  target: z
    .string()
    .optional()
    .describe(`A path for its experts, or @name for their open work. A path is ${PATH_FORMS}`),
  path: z.string().optional().describe("The target as a path, even if it starts with @"),
  reviews: flag("Count the person's diff comments by their leading label, over 6 months"),
  active: flag("List the unresolved threads with a comment in the last 7 days"),
  overlap: flag("List who wrote or reviewed merge requests at the path in the last 30 days"),
  project: projectInput,
  ...timeInputs("Only what happened"),
  all_history: flag("Count merge requests of any age, not only those of the last 24 months"),
  as_of: z.string().optional().describe("Score experts at this past moment, seeing nothing later"),
  detail: flag("List each expert's merge requests"),
  include_bots: flag("Include bots and the users of the expertExclude setting"),
  include_closed: flag("Include threads on closed and merged items"),
  follow_renames: followRenamesInput,
  limit: limitInput().describe("How many rows each list has, at most 1000"),
});

export type WhoInput = z.output<typeof whoInput>;

export const whoMode = z.enum(["experts", "workload", "reviews", "active", "overlap"]);
export type WhoMode = z.infer<typeof whoMode>;

const FORMS: Record<WhoMode, string> = {
  experts: "who PATH",
  workload: "who @name",
  reviews: "who @name --reviews",
  active: "who --active",
  overlap: "who --overlap PATH",
};

const ONLY_FOR: [keyof WhoInput, WhoMode[]][] = [
  ["all_history", ["experts"]],
  ["as_of", ["experts"]],
  ["detail", ["experts", "overlap"]],
  ["include_bots", ["experts", "overlap"]],
  ["include_closed", ["workload", "active"]],
];

const usage = (message: string) =>
  new LabbookError("USAGE", message, {
    suggestion: `Ask one of: ${Object.values(FORMS).join(", ")}.`,
    actions: ["labbook who --help"],
  });

/** `isUser` says that the target names a person. An input that the mode would ignore is refused. */
export function modeOf(input: WhoInput, isUser: boolean): WhoMode {
  const chosen = (["reviews", "active", "overlap"] as const).filter((name) => input[name]);
  const mode = chosen[0] ?? (isUser ? "workload" : "experts");
  const hasTarget = (input.target ?? input.path) !== undefined;
  if (chosen.length > 1) throw usage(`${chosen.join(" and ")} are separate questions.`);
  if (input.target !== undefined && input.path !== undefined)
    throw usage("Give a target or a path, not both.");
  if (mode === "active" && hasTarget) throw usage(`\`${FORMS.active}\` takes no path and no user.`);
  if (mode === "reviews" && !isUser) throw usage(`\`${FORMS.reviews}\` needs a user.`);
  if (mode === "overlap" && (isUser || !hasTarget)) throw usage(`\`${FORMS.overlap}\` needs a path.`);
  if (mode === "experts" && !hasTarget) throw usage("who needs a path or a user.");
  if (input.all_history && input.since) throw usage("Give since or all_history, not both.");
  const [stray] = ONLY_FOR.find(([name, modes]) => input[name] && !modes.includes(mode)) ?? [];
  if (stray) throw usage(`\`${FORMS[mode]}\` does not take --${stray.replaceAll("_", "-")}.`);
  return mode;
}
