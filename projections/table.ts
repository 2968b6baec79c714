interface Values {
  bigint: number;
  boolean: boolean;
  text: string;
  /** Text of letters, digits and `-_. ` that is already dense. It is neither compressed nor analyzed. */
  packed: string;
  date: string;
  timestamptz: string;
  jsonb: unknown;
  "bigint[]": number[];
  "text[]": string[];
}

/** An SQL type. With `?`, the column may be null. */
type ColumnType = keyof Values | `${keyof Values}?`;
type Columns = Record<string, ColumnType>;

type ValueOf<T> = T extends `${infer Base extends keyof Values}?`
  ? Values[Base] | null
  : Values[T & keyof Values];

/** Every table also has `position`: the log position at which the row last changed. */
export interface Table<C extends Columns = Columns, S extends string = string> {
  name: string;
  summary: string;
  columns: C;
  /** The rows that share these columns are read and replaced together, as one listing's are. */
  scope: readonly S[];
  /** Tells rows apart within a scope. Scope and identity together are the primary key. */
  identity: readonly string[];
  /** Each as it follows `create index on <table>`. */
  indexes?: string[];
  /** The rows stay when their project is removed from the mirror. */
  outlivesProject?: boolean;
}

export type RowOf<T extends { columns: Columns }> = {
  -readonly [K in keyof T["columns"]]: ValueOf<T["columns"][K]>;
};

export type ScopeOf<T extends { columns: Columns; scope: readonly string[] }> = Pick<
  RowOf<T>,
  T["scope"][number]
>;

export const defineTable = <const C extends Columns, S extends keyof C & string = never>(
  table: Table<C, S>,
) => table;

/** Every search of such an index reads all its pending entries, of which there could be 4 MB. */
export const ginOn = (column: string): string => `using gin (${column}) with (gin_pending_list_limit = 64)`;

export const sqlType = (type: ColumnType | undefined): string =>
  type?.replace("?", "").replace("packed", "text") ?? "";

export function createStatements({ name, columns, scope, identity, indexes = [] }: Table): string {
  const key = [...scope, ...identity];
  const lines = [
    ...Object.entries(columns).map(
      ([column, type]) => `"${column}" ${sqlType(type)}${type.endsWith("?") ? "" : " not null"}`,
    ),
    "position bigint not null",
    ...(key.length > 0 ? [`primary key (${key.map((column) => `"${column}"`).join(", ")})`] : []),
  ];
  return [
    `create table ${name} (\n  ${lines.join(",\n  ")}\n);`,
    ...Object.keys(columns)
      .filter((column) => columns[column] === "packed")
      .map(
        (column) => `alter table ${name} alter "${column}" set storage external,
          alter "${column}" set statistics 0, set (toast_tuple_target = 8160);`,
      ),
    ...indexes.map((index) => `create index on ${name} ${index};`),
  ].join("\n");
}
