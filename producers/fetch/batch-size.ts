const START = 25;
const MOST = 100;
const GROW_AFTER = 2;
/** So many successes in a row make a size that once failed worth trying again. */
const FORGET_AFTER = 40;

/** How many items a bulk query names: it doubles while GitLab keeps up, and halves when it does not. */
export function createBatchSize() {
  let size = START;
  let failedAt = Number.POSITIVE_INFINITY;
  let streak = 0;
  return {
    current: () => size,
    succeeded(count: number): void {
      if (count < size) return;
      if (++streak % FORGET_AFTER === 0) failedAt = Number.POSITIVE_INFINITY;
      const larger = Math.min(size * 2, MOST);
      if (streak % GROW_AFTER === 0 && larger < failedAt - 1) size = larger;
    },
    failed(count: number): void {
      failedAt = Math.min(failedAt, count);
      size = Math.min(size, Math.ceil(count / 2));
      streak = 0;
    },
    /** The failures were one item's fault, and say nothing about the size. */
    reset(): void {
      [size, failedAt, streak] = [START, Number.POSITIVE_INFINITY, 0];
    },
  };
}
