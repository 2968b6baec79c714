import { LabbookError } from "../../base/errors.ts";
import type { Invocation } from "../shell/command.ts";
import { requestOf, syncAndPrint } from "./sync.ts";

export function run(invocation: Invocation): Promise<void> {
  const request = requestOf(invocation);
  const { repair } = invocation.options;
  if (request.acceptIdentity && !repair) {
    throw new LabbookError("USAGE", "--accept-identity changes the mirror, which verify alone does not.", {
      suggestion: "Add --repair.",
    });
  }
  return syncAndPrint(invocation, { ...request, verify: repair ? "repair" : "check" });
}
