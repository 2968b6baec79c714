/** Makes any JSON value fit a size, and says exactly what it left out. */

/** A list or text that ends early. `part` and `offset` are the arguments that fetch what follows. */
export interface Cut {
  part: string;
  offset: number;
  total: number;
}

export const sizeOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value) ?? "");

/** How many leading entries fit. It is at least one, so that reading on always gets further. */
export function countFitting(entries: unknown[], room: number): number {
  let used = 1;
  const over = entries.findIndex((entry) => {
    used += sizeOf(entry) + 1;
    return used > room;
  });
  return over < 0 ? entries.length : Math.max(1, over);
}

/** Names, times and ids are shorter than this, and would mislead if they were cut. */
const ALWAYS_WHOLE = 200;

function startOf(text: string, room: number): string {
  let kept = text.slice(0, Math.max(room, ALWAYS_WHOLE));
  while (kept.length > ALWAYS_WHOLE && sizeOf(kept) > room) {
    kept = kept.slice(0, Math.max(ALWAYS_WHOLE, Math.floor((kept.length * room) / sizeOf(kept)) - 1));
  }
  return kept.length < text.length ? kept.replace(/[\ud800-\udbff]$/, "") : kept;
}

/** `value` lies at `part`, less its first `skipped` entries or characters. */
export function shorten(value: unknown, room: number, part: string, skipped = 0) {
  const cuts: Cut[] = [];

  function fit(whole: unknown, room: number, part: string, skipped = 0): unknown {
    if (sizeOf(whole) <= room) return whole;
    if (typeof whole === "string" || Array.isArray(whole)) {
      const kept =
        typeof whole === "string"
          ? startOf(whole, room)
          : whole
              .slice(0, countFitting(whole, room))
              .map((entry, at) => fit(entry, room - 2, `${part}.${skipped + at}`));
      if (kept.length < whole.length) {
        cuts.push({ part, offset: skipped + kept.length, total: skipped + whole.length });
      }
      return kept;
    }
    if (typeof whole !== "object" || whole === null) return whole;

    // The small fields, which sum the thing up, stay whole. The large ones share what is left.
    const bySize = Object.entries(whole).sort(([, a], [, b]) => sizeOf(a) - sizeOf(b));
    const fitted: Record<string, unknown> = { ...whole };
    let left = room - sizeOf(Object.keys(whole)) - bySize.length;
    for (const [at, [name, field]] of bySize.entries()) {
      fitted[name] = fit(field, Math.floor(left / (bySize.length - at)), `${part}.${name}`);
      left -= sizeOf(fitted[name]);
    }
    return fitted;
  }

  return { data: fit(value, room, part, skipped), cuts };
}
