/** One request for a page. A page gets its data through `ask` and nothing else. */
import type { z } from "zod";
import { ERROR_CODES, type ErrorBody, type ErrorCode, LabbookError, toErrorBody } from "../base/errors.ts";
import type { Answer } from "../queries/definition.ts";
import type { RawInput } from "../queries/input.ts";
import type { Html } from "./kit/html.ts";

export interface Caller {
  url: URL;
  /** It has no token's limits. This only decides which links are offered: the queries hold the limits. */
  seesAll: boolean;
  /** It came with the sign-in cookie. */
  canSignOut: boolean;
}

interface VisitOptions extends Caller {
  ask(query: string, input: RawInput): Promise<Answer>;
  /** What the route's placeholders matched. */
  params: Record<string, string>;
}

interface Named {
  name: string;
  output: z.ZodType;
}

export type DataOf<Q extends Named> = z.output<Q["output"]>;
export type RowOf<Q extends Named> = DataOf<Q> extends (infer Row)[] ? Row : never;

export interface Page {
  title: string;
  body: Html;
  status?: (typeof ERROR_CODES)[ErrorCode]["status"] | undefined;
}

export type PageMaker = (visit: Visit) => Promise<Page | { redirect: string }>;

const isOneOf = (error: unknown, codes: ErrorCode[]) =>
  error instanceof LabbookError && codes.includes(error.code);

export function createVisit({ ask: askByName, ...options }: VisitOptions) {
  const warnings = new Set<string>();

  async function ask<Q extends Named>(query: Q, input: RawInput = {}): Promise<Answer<DataOf<Q>>> {
    const answer = await askByName(query.name, input);
    for (const warning of answer.meta.warnings) warnings.add(warning);
    return answer as Answer<DataOf<Q>>;
  }

  return {
    ...options,
    ask,
    /** Of all the answers so far. The layout shows them, so that no page can leave one out. */
    warnings,
    /** A parameter of the URL. A form sends its empty fields too, and they count as absent. */
    given: (name: string): string | undefined => options.url.searchParams.get(name)?.trim() || undefined,

    /** For a panel that the page can do without. */
    async askIfAble<Q extends Named>(query: Q, input?: RawInput): Promise<Answer<DataOf<Q>> | undefined> {
      return ask(query, input).catch((error) => {
        if (isOneOf(error, ["NOT_READY", "TIMED_OUT"])) warnings.add(`A panel is left out. ${error.message}`);
        else if (!isOneOf(error, ["FORBIDDEN"])) throw error;
        return undefined;
      });
    },
  };
}

export type Visit = ReturnType<typeof createVisit>;

/** Draws what a form asked for, or else what was wrong with the form, so that the form stays on the page. */
export async function orMistake(
  draw: () => Promise<Html>,
  drawMistake: (error: ErrorBody) => Html,
): Promise<Omit<Page, "title">> {
  try {
    return { body: await draw() };
  } catch (thrown) {
    if (!isOneOf(thrown, ["USAGE", "NOT_FOUND", "AMBIGUOUS"])) throw thrown;
    const error = toErrorBody(thrown);
    return { body: drawMistake(error), status: ERROR_CODES[error.code].status };
  }
}
