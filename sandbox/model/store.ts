import type { Clock } from "./clock.ts";
import type { Group, Project, Todo, User } from "./types.ts";

/** Each table has its own sequence. Note ids start beyond 2³¹, as they are on GitLab.com. */
const FIRST_IDS = {
  user: 100,
  group: 500,
  project: 1000,
  label: 3000,
  milestone: 4000,
  issue: 100_000,
  merge_request: 100_000,
  discussion: 0,
  note: 2_200_000_000,
  stateEvent: 7000,
  labelEvent: 7000,
  milestoneEvent: 7000,
  link: 8000,
  pipeline: 900_000,
  todo: 60_000,
};

export interface Store {
  clock: Clock;
  /** Holds the sandbox's default token, and acts when a mutation names nobody. */
  viewer: User;
  ghost: User;
  /** By lower-case username. */
  users: Map<string, User>;
  /** By lower-case full path. */
  groups: Map<string, Group>;
  projects: Map<number, Project>;
  /** By lower-case full path, former paths included. */
  routes: Map<string, Project>;
  todos: Set<Todo>;
  lastIds: typeof FIRST_IDS;
}

export function createStore(clock: Clock): Store {
  const viewer = { id: 2, username: "viewer", name: "Vera Viewer", bot: false, deleted: false };
  const ghost = { id: 1, username: "ghost", name: "Ghost User", bot: false, deleted: false };
  return {
    clock,
    viewer,
    ghost,
    users: new Map([viewer, ghost].map((user) => [user.username, user])),
    groups: new Map(),
    projects: new Map(),
    routes: new Map(),
    todos: new Set(),
    lastIds: { ...FIRST_IDS },
  };
}

export const nextId = (store: Store, table: keyof Store["lastIds"]) => ++store.lastIds[table];
