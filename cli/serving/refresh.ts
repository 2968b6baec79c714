import pLimit from "p-limit";
import type { Refresh } from "../../api/mcp/refresh.ts";
import { fromErrorBody } from "../../base/errors.ts";
import { type SyncPlace, syncOnce } from "./sync-once.ts";

/** The syncs behind MCP's refresh tool, one at a time. Undefined where there is no GitLab token. */
export function createRefresh(place: SyncPlace): Refresh | undefined {
  if (!place.settings.gitlabToken && !place.settings.tokenCommand) return undefined;
  const terminal = { ...place.terminal, progress() {} };
  const inTurn = pLimit(1);
  return ({ project_id, type, iid }) =>
    inTurn(async () => {
      const items = [{ project: String(project_id), type, iid }];
      const { data, error } = await syncOnce({ items, trigger: "mcp" }, { ...place, terminal });
      if (error) throw fromErrorBody(error);
      return data.items?.[0]?.result ?? "unchanged";
    });
}
