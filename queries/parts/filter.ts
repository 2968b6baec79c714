/** The filter box: `state:opened label:"needs review" -author:@ana words`. One pass, and no text is refused. */
import { nearest } from "../../base/nearest.ts";

export interface Term {
  /** Undefined for a word or a quoted phrase. */
  field: string | undefined;
  value: string;
  negated: boolean;
}

export interface Filter {
  terms: Term[];
  /** All but the known fields, as it was typed, for a search to read. */
  text: string;
  /** A sentence for each field that is not known. Its term is kept as a word. */
  complaints: string[];
}

/** `https://…` and `std::map` are words, not fields. Phones and word processors curl the quotes. */
const TOKEN = /(-(?=\S))?(?:([a-z][a-z_-]{0,30}):(?![:/\s]|$))?(?:~?["“„]((?:[^"“”\\]|\\.?)*)["“”]?|(\S+))/gi;

function complaint(field: string, fields: readonly string[]): string {
  const [meant] = nearest(field, fields);
  const hint = meant ? `Did you mean "${meant}:"?` : `The fields are ${fields.join(", ")}.`;
  return `The filter has no field "${field}:". ${hint}`;
}

export function parseFilter(typed: string, fields: readonly string[]): Filter {
  const terms: Term[] = [];
  const words: string[] = [];
  const unknown = new Set<string>();
  for (const [whole, minus, name, quoted, plain] of typed.matchAll(TOKEN)) {
    const value = plain ?? quoted?.replace(/\\(["\\])/g, "$1") ?? "";
    const field = name?.toLowerCase().replaceAll("-", "_");
    const negated = minus !== undefined;
    if (field && fields.includes(field)) {
      terms.push({ field, value, negated });
      continue;
    }
    if (field) unknown.add(field);
    if (name || value) terms.push({ field: undefined, value: name ? `${name}:${value}` : value, negated });
    words.push(whole);
  }
  return { terms, text: words.join(" "), complaints: [...unknown].map((field) => complaint(field, fields)) };
}
