export interface Random {
  /** From 0 up to, but not including, 1. */
  next(): number;
  /** Both ends are included. */
  int(min: number, max: number): number;
  chance(probability: number): boolean;
  pick<T>(choices: readonly T[]): T;
  /** Picks the n-th choice about 1/n as often as the first. */
  zipf<T>(choices: readonly T[]): T;
}

function at<T>(choices: readonly T[], index: number): T {
  const choice = choices[index];
  if (choice === undefined) throw new Error("Cannot pick from an empty list.");
  return choice;
}

export function createRandom(seed: number): Random {
  let counter = Math.imul(seed, 0x2c9277b5);
  // A counter that steps by the golden ratio, scrambled by MurmurHash3's finaliser.
  function next(): number {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }
  const int = (min: number, max: number) => min + Math.floor(next() * (max - min + 1));
  return {
    next,
    int,
    chance: (probability) => next() < probability,
    pick: (choices) => at(choices, int(0, choices.length - 1)),
    zipf: (choices) => at(choices, Math.floor((choices.length + 1) ** next()) - 1),
  };
}
