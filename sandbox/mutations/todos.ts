import { nextId, type Store } from "../model/store.ts";
import type { Item, Todo, User } from "../model/types.ts";

export function addTodo(
  store: Store,
  { user, author, action, target, note }: Pick<Todo, "user" | "author" | "action" | "target" | "note">,
): void {
  const repeats = action === "mentioned" || action === "directly_addressed";
  const isSame = (todo: Todo) => todo.user === user && todo.action === action && todo.state === "pending";
  if (!repeats && target.todos.some(isSame)) return;
  const now = store.clock.micros();
  const id = nextId(store, "todo");
  const todo: Todo = {
    id,
    user,
    author,
    action,
    target,
    note,
    state: "pending",
    createdAt: now,
    updatedAt: now,
  };
  target.todos = target.todos.concat(todo);
  store.todos.add(todo);
}

export function finishTodo(store: Store, todo: Todo): void {
  if (todo.state === "done") return;
  todo.state = "done";
  todo.updatedAt = store.clock.micros();
}

/** Acting on an item finishes the actor's own todos for it, and nobody else's. */
export function finishTodos(store: Store, item: Item, actor: User): void {
  for (const todo of item.todos) if (todo.user === actor) finishTodo(store, todo);
}

export function deleteTodos(store: Store, item: Item, matches: (todo: Todo) => boolean): void {
  for (const todo of item.todos.filter(matches)) store.todos.delete(todo);
  item.todos = item.todos.filter((todo) => !matches(todo));
}
