import { createInterface } from "node:readline/promises";
import { LabbookError, toErrorBody } from "../../../base/errors.ts";
import { harmlessLine } from "../../output/harmless.ts";

/** Gets a value that `accept` takes. An empty answer takes the proposal, and `-` is none. */
type Prompt = <T>(
  question: string,
  proposal: string | undefined,
  accept: (answer: string | undefined) => Promise<T>,
) => Promise<T>;

export const takeProposal: Prompt = (_question, proposal, accept) => accept(proposal);

/** The terminal is let go between questions, because a token command may need it for a password. */
async function readLine(text: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new AbortController();
  lines.on("close", () => closed.abort());
  try {
    return await lines.question(text, { signal: closed.signal });
  } catch {
    process.stderr.write("\n");
    throw new LabbookError("INTERRUPTED", "Interrupted. Nothing was saved.");
  } finally {
    lines.close();
  }
}

/** It asks again after a fault, so that a slip does not cost the answers before it. */
export const askPerson: Prompt = async (question, proposal, accept) => {
  for (;;) {
    const typed = (await readLine(`${question}${proposal ? ` [${harmlessLine(proposal)}]` : ""}: `)).trim();
    try {
      return await accept(typed === "-" ? undefined : typed || proposal);
    } catch (error) {
      const { code, message, suggestion } = toErrorBody(error);
      if (code === "INTERNAL") throw error;
      process.stderr.write(`${harmlessLine(`${message} ${suggestion}`)}\n`);
    }
  }
};
