import { z } from "zod";

const known = new WeakMap<z.ZodType, z.ZodType>();

/** The same schema, several times quicker. It is compiled at its first use, which spares every command's start. */
export function compiled<T extends z.ZodType>(schema: T): T {
  let quick = known.get(schema);
  if (!quick) {
    quick = z.compile(schema);
    known.set(schema, quick);
  }
  return quick as T;
}
