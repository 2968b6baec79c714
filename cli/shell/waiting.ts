import type { EngineState } from "../../queries/engine.ts";
import type { Reader } from "../reader/calls.ts";
import type { Terminal } from "./command.ts";

const POLL_MS = 500;

function progressLine({
  head,
  position,
  background_position,
  rebuild,
  embedding,
}: EngineState): string | null {
  if (embedding && background_position >= head)
    return `Embedding: ${embedding.done} of ${embedding.total} texts`;
  const done = rebuild?.position ?? (position < head ? position : background_position);
  const doing = rebuild
    ? "Replaying the log"
    : position < head
      ? "Catching up with the log"
      : "Indexing for search";
  if (done >= head) return null;
  const [share, events] = [Math.floor((100 * done) / head), head.toLocaleString("en-US")];
  return `${doing}: ${share}% of ${events} log events`;
}

/** Shows how far the reader has come, for as long as some work waits for it. */
export async function withProgress<T>(work: Promise<T>, engine: Reader, terminal: Terminal): Promise<T> {
  let isWaiting = true;
  async function poll(): Promise<void> {
    // Whatever breaks this breaks the work too, which reports it.
    const state = await engine.state().catch(() => undefined);
    if (!isWaiting) return;
    if (state) terminal.progress(progressLine(state));
    timer.refresh();
  }
  const timer = setTimeout(poll, POLL_MS);
  try {
    return await work;
  } finally {
    isWaiting = false;
    clearTimeout(timer);
    terminal.progress(null);
  }
}
