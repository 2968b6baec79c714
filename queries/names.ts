import { LabbookError } from "../base/errors.ts";
import { nearest } from "../base/nearest.ts";

/** The name that a user gives to a token or a snapshot. */
export function checkName(name: string, what: string): string {
  if (/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.@:-]{0,63}$/u.test(name)) return name;
  throw new LabbookError("USAGE", `${JSON.stringify(name.slice(0, 80))} cannot name a ${what}.`, {
    suggestion: "Use up to 64 letters, digits and _ . @ : -, beginning with a letter or a digit.",
  });
}

export function unknownName(what: string, name: string, known: string[]): LabbookError {
  const [meant] = nearest(name, known);
  return new LabbookError("USAGE", `There is no ${what} ${JSON.stringify(name.slice(0, 80))}.`, {
    suggestion: meant ? `Did you mean ${meant}?` : `Choose from ${known.join(", ")}.`,
    candidates: known,
  });
}
