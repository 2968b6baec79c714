/** 4 MB. With a million scopes in it, one look-up in thirty is needless. */
const BITS = 1 << 25;

/** Shared, so that a thread that reads ahead goes on from what its lane knows. */
export const emptyScopeBits = (): Uint8Array => new Uint8Array(new SharedArrayBuffer(BITS >> 3));

function hashOf(text: string, seed: number): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

function bitOf(table: string, key: unknown): number {
  const hash = hashOf(`${key}`, hashOf(table, 0x811c9dc5));
  return (hash ^ (hash >>> 15)) & (BITS - 1);
}

/**
 * Which scopes may have rows, for a lane that began with empty tables. A replay mostly meets each
 * scope for the first time, and this spares it asking the database. It never wrongly says no.
 */
export function createScopeFilter(bytes: Uint8Array) {
  return {
    add(table: string, key: unknown): void {
      const bit = bitOf(table, key);
      bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) | (1 << (bit & 7));
    },
    mayHave(table: string, key: unknown): boolean {
      const bit = bitOf(table, key);
      return ((bytes[bit >> 3] ?? 0) & (1 << (bit & 7))) !== 0;
    },
  };
}

export type ScopeFilter = ReturnType<typeof createScopeFilter>;
