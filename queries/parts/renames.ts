import type { Context } from "../definition.ts";
import { sql } from "../sql.ts";
import { inProject } from "./project.ts";

export interface Rename {
  project_id: number;
  /** The merge request that made it. */
  item_id: number;
  old_path: string;
  new_path: string;
  at: string;
}

const MAX_HOPS = 10;

/** The renames that connect a path to its other names, both ways and each within one project. Oldest first. */
export async function followRenames(context: Context, path: string, projectId?: number): Promise<Rename[]> {
  const found = new Map<string, Rename>();
  const reached = new Set<string>();
  let frontier = [path];
  for (let hop = 0; hop < MAX_HOPS && frontier.length > 0; hop++) {
    const rows = await context.rows<Rename>(sql`
      select f.project_id, f.item_id, f.old_path, f.new_path, coalesce(i.merged_at, i.created_at) as at
      from files f join items i on i.type = f.item_type and i.id = f.item_id
      where f.change = 'renamed' and i.gone_at is null and ${inProject(sql`f.project_id`, projectId)}
        and (f.old_path = any(${frontier}::text[]) or f.new_path = any(${frontier}::text[]))`);
    const isReached = (rename: Rename, name: string) =>
      name === path || reached.has(`${rename.project_id} ${name}`);
    const connected = rows.filter((each) => isReached(each, each.old_path) || isReached(each, each.new_path));
    frontier = [];
    for (const rename of connected) {
      found.set(`${rename.item_id} ${rename.new_path}`, rename);
      for (const name of [rename.old_path, rename.new_path].filter((each) => !isReached(rename, each))) {
        reached.add(`${rename.project_id} ${name}`);
        frontier.push(name);
      }
    }
  }
  return [...found.values()].sort((a, b) => Date.parse(a.at) - Date.parse(b.at) || a.item_id - b.item_id);
}
