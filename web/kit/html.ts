import { html } from "hono/html";

/** Hono's tag escapes every value that is not itself made by the tag. Always quote an attribute. */
export { html };
export type Html = ReturnType<typeof html>;

/** What may stand in a template. False, null and undefined give nothing. */
export type Content = Html | string | number | false | null | undefined | Content[];

/** The parts that are there, with something between them. */
export const separated = (parts: Content[], between: Content = " · "): Content =>
  parts.filter(Boolean).map((part, at) => [at > 0 && between, part]);

/** The attribute that marks one link of several as the present one. */
export const current = (isCurrent: boolean): Content => isCurrent && html` aria-current="page"`;

/** One of labbook's own messages, in which backticks mark commands. */
export const sentence = (text: string): Content =>
  text.split(/`([^`]*)`/).map((part, at) => (at % 2 === 1 ? html`<code>${part}</code>` : part));
