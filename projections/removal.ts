import type { Transaction } from "./database/database.ts";
import type { Projection } from "./projection.ts";

/** Deletes a project's rows from the projections' tables, and adds their number to `changed`. */
export async function deleteProject(
  tx: Transaction,
  projections: Projection[],
  projectId: number,
  changed: Map<string, number>,
): Promise<void> {
  for (const { name, columns, outlivesProject } of projections.flatMap(({ tables }) => tables)) {
    if (outlivesProject || !("project_id" in columns)) continue;
    const [deleted] = await tx.rows<{ rows: number }>(
      `with deleted as (delete from ${name} where project_id = $1 returning 1)
       select count(*) as rows from deleted`,
      [projectId],
    );
    changed.set(name, (changed.get(name) ?? 0) + (deleted?.rows ?? 0));
  }
}
