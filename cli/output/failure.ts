import type { ErrorBody } from "../../base/errors.ts";
import { harmlessData } from "./harmless.ts";
import type { Style } from "./screen.ts";

const MAX_CANDIDATES = 20;

/** An error as a person reads it: the cause, the fix, then what to choose from and what to run. */
export function failureText(error: ErrorBody, style: Style): string {
  const { message, suggestion, candidates, actions } = harmlessData(error);
  const untold = candidates.every((candidate) => suggestion.includes(candidate)) ? [] : candidates;
  const more = untold.length - MAX_CANDIDATES;
  return [
    `${style.bold(style.red("Error:"))} ${message}`,
    ...(suggestion ? [suggestion] : []),
    ...untold.slice(0, MAX_CANDIDATES).map((candidate) => `  ${candidate}`),
    ...(more > 0 ? [`  and ${more} more`] : []),
    ...actions.map((action) => `  ${style.dim("$")} ${style.cyan(action)}`),
  ].join("\n");
}
