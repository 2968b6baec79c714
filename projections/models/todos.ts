import type { Projection } from "../projection.ts";
import { defineTable } from "../table.ts";

const todos = defineTable({
  name: "todos",
  summary: "The pending todos of the token's owner, in any project.",
  columns: {
    id: "bigint",
    action: "text",
    target_type: "text",
    target_url: "text?",
    target_iid: "bigint?",
    target_title: "text?",
    body: "text?",
    author_id: "bigint?",
    project_id: "bigint?",
    project_path: "text?",
    created_at: "timestamptz?",
  },
  scope: [],
  identity: ["id"],
  outlivesProject: true,
});

export const todosProjection: Projection = {
  name: "todos",
  version: 1,
  tables: [todos],
  project({ facts }, store) {
    for (const fact of facts) {
      if (fact.kind !== "todos") continue;
      const entries = fact.entries.map((todo) => ({
        ...todo,
        action: todo.action_name,
        target_iid: todo.target?.iid ?? null,
        target_title: todo.target?.title ?? null,
        author_id: todo.author?.id ?? null,
        project_id: todo.project?.id ?? null,
        project_path: todo.project?.path_with_namespace ?? null,
      }));
      store.list(todos, {}, { entries, complete: fact.complete });
    }
  },
};
