const STEPS = 10;

/** A similarity up to 1, as a figure and a bar. */
export function gauge(similarity: number): string {
  const filled = Math.round(Math.max(0, Math.min(1, similarity)) * STEPS);
  return `${similarity.toFixed(2)} ${"█".repeat(filled)}${"·".repeat(STEPS - filled)}`;
}
