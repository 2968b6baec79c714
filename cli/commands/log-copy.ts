import { sep } from "node:path";
import { LabbookError } from "../../base/errors.ts";
import { absolutePath } from "../../base/home.ts";
import { copyLog } from "../../log/copy.ts";
import type { Invocation } from "../shell/command.ts";
import { withLog } from "../shell/with-log.ts";
import { lines, number, plural } from "../views/kit/index.ts";

export async function run({ args: [location = ""], settings, terminal, print }: Invocation): Promise<void> {
  if (location.trim() === "") {
    throw new LabbookError("USAGE", "The target is empty.", {
      suggestion: "Name a folder or a Kafka topic.",
    });
  }
  if (`${absolutePath(location)}${sep}`.startsWith(settings.home.cache + sep)) {
    throw new LabbookError("USAGE", `${location} is inside cache/, which may be deleted at any time.`, {
      suggestion: "Name a folder outside it, best on another disk.",
    });
  }
  const options = {
    waitMs: settings.lockWait,
    thorough: true,
    onProgress: (position: number, head: number) =>
      terminal.progress(`Copying the log: ${number(position)} of ${number(head)} events`),
  };
  const data = await withLog(settings, (source) =>
    withLog(settings, (target) => copyLog(source, target, options), location),
  );
  await print({ data, meta: { position: data.position } }, ({ target, copied, position, hash }, { style }) =>
    lines(
      copied > 0 ? `Copied ${plural(copied, "event")} to ${target}.` : `${target} is up to date.`,
      `It holds ${plural(position, "event")}, all verified.`,
      style.dim("Head hash"),
      hash,
    ),
  );
}
