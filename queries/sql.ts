/** SQL with its values kept apart from its text. Fragments nest, and any other value is a parameter. */
export class Sql {
  readonly strings: readonly string[];
  readonly values: readonly unknown[];

  constructor(strings: readonly string[], values: readonly unknown[]) {
    this.strings = strings;
    this.values = values;
  }

  /** The statement's text. Its parameters are added to `params`. */
  render(params: unknown[]): string {
    return this.strings.reduce((text, string, at) => {
      const value = this.values[at - 1];
      return text + (value instanceof Sql ? value.render(params) : `$${params.push(value)}`) + string;
    });
  }
}

export const sql = (strings: TemplateStringsArray, ...values: unknown[]): Sql => new Sql(strings, values);

export const joined = (parts: Sql[], between: string): Sql =>
  new Sql(["", ...parts.map((_, at) => (at < parts.length - 1 ? between : ""))], parts);

/** The conditions that apply, joined by `and`. Write one that may not as `input.x && sql`…``. */
export function allOf(...conditions: (Sql | false | null | undefined | "" | 0)[]): Sql {
  const present = conditions.filter((each) => each instanceof Sql).map((each) => sql`(${each})`);
  return present.length > 0 ? joined(present, " and ") : sql`true`;
}
