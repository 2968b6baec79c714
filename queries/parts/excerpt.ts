/** Characters. Reading one more from the database tells whether a text goes on. */
export const LONGEST_EXCERPT = 500;

/** The start of a text, which ends between words and with an ellipsis where there is more. */
export function excerptOf(text: string): string {
  const characters = [...text.slice(0, 2 * LONGEST_EXCERPT + 2)];
  if (characters.length <= LONGEST_EXCERPT) return text.trim();
  const start = characters.slice(0, LONGEST_EXCERPT).join("");
  return `${start.replace(/\s\S{0,30}$/, "").trim()}…`;
}
