/** Does what an agent is told to: follows every cut, and puts the pieces together. */
export async function readToEnd(read, from = {}) {
  const { data, meta } = await read(from);
  const root = { data: structuredClone(data) };
  const base = from.part ?? "data";
  for (const { part, offset } of meta.cuts) {
    const below = part.slice(base.length).split(".").slice(1);
    if (below.length > 0 && from.offset) below[0] -= from.offset;
    const path = ["data", ...below];
    const key = path.pop();
    const holder = path.reduce((value, step) => value[step], root);
    holder[key] = holder[key].concat(await readToEnd(read, { part, offset }));
  }
  return root.data;
}
