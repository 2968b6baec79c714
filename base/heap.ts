import { setFlagsFromString } from "node:v8";

/**
 * On a machine with much memory, V8 lets a heap grow to four times what is in use before it collects.
 * This holds for all of the process's threads.
 */
export function keepHeapsSmall(): void {
  setFlagsFromString("--heap-growing-percent=60");
}
