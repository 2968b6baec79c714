import { ERROR_CODES } from "../../base/errors.ts";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** `npm start` passes on a Ctrl-C that the terminal has already sent, so one press can arrive twice. */
const ECHO_MS = 30;

/** The first Ctrl-C or SIGTERM aborts the signal that the work is given. The second ends the process. */
export async function untilStopped<T>(
  note: (line: string) => void,
  work: (signal: AbortSignal) => Promise<T>,
) {
  const stopping = new AbortController();
  let firstAt = 0;
  function onSignal(): void {
    if (stopping.signal.aborted) {
      const isEcho = process.env.npm_command !== undefined && performance.now() - firstAt < ECHO_MS;
      if (!isEcho) process.exit(ERROR_CODES.INTERRUPTED.exit);
      return;
    }
    firstAt = performance.now();
    note("Stopping. Press Ctrl-C again to stop at once.");
    stopping.abort();
  }
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    return await work(stopping.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
  }
}

/** The work's result, or undefined as soon as the signal aborts. It leaves no listener on a long-lived signal. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const onAbort = () => resolve(undefined);
    if (signal.aborted) onAbort();
    signal.addEventListener("abort", onAbort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", onAbort));
  });
}
