import type { ErrorBody } from "../../base/errors.ts";
import { harmlessData } from "./harmless.ts";
import type { Style } from "./screen.ts";
import { fitted, type Stream } from "./terminal.ts";

const MAX_CANDIDATES = 20;

/** An error as a person reads it: the cause, the fix, then what to choose from and what to run. */
export function failureText(error: ErrorBody, style: Style, stderr: Stream): string {
  const { message, suggestion, candidates, actions } = harmlessData(error);
  const untold = candidates.every((candidate) => suggestion.includes(candidate)) ? [] : candidates;
  const more = untold.length - MAX_CANDIDATES;
  return [
    fitted(`Error: ${message}`, stderr).replace("Error:", (word) => style.bold(style.red(word))),
    ...(suggestion ? [fitted(suggestion, stderr)] : []),
    ...untold.slice(0, MAX_CANDIDATES).map((candidate) => `  ${candidate}`),
    ...(more > 0 ? [`  and ${more} more`] : []),
    ...actions.map((action) => `  ${style.dim("$")} ${style.cyan(action)}`),
  ].join("\n");
}
