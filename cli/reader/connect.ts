import { join } from "node:path";
import type { Engine } from "../../queries/engine.ts";
import type { Invocation } from "../shell/command.ts";

export async function withReader<T>(
  { settings, terminal }: Pick<Invocation, "settings" | "terminal">,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  const { createEngine } = await import("../../queries/engine.ts");
  const { createFileLog } = await import("../../log/file/file-log.ts");
  const { openEmbedded } = await import("../../projections/database/pglite.ts");
  const db = await openEmbedded({ folder: join(settings.home.cache, "db"), notice: terminal.note });
  const engine = createEngine({
    db,
    log: createFileLog({ folder: settings.home.log }),
    settings,
    notice: terminal.note,
  });
  return work(engine).finally(() => engine.close());
}
