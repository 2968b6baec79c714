import { itemsOf, lineage, milestonesOf, slugOf } from "../model/lookup.ts";
import { nextId, type Store } from "../model/store.ts";
import type { Group, Project, User } from "../model/types.ts";
import { migrateToGhost } from "./ghost.ts";
import { addMilestone, labelFor } from "./planning.ts";
import type { DirectoryMutations } from "./types.ts";

type ContainerInput = Parameters<DirectoryMutations["addGroup"]>[0];

const emptyCollection = () => ({ byIid: new Map(), lastIid: 0, orders: new Map() });

function forgetOrders(project: Project): void {
  project.issues.orders.clear();
  project.mergeRequests.orders.clear();
}

function changeAccess(project: Project, user: User) {
  const access = project.access.get(user) ?? { role: "reporter", lost: new Set() };
  project.access.set(user, access);
  forgetOrders(project);
  return access;
}

/** After a transfer, what was borrowed from the former groups is recreated in the project. */
function adoptPlanning(store: Store, project: Project): void {
  const owners = lineage(project);
  for (const item of itemsOf(project)) {
    item.labels = item.labels.map((label) =>
      owners.includes(label.owner) ? label : labelFor(store, project, label.name),
    );
    if (!item.milestone || owners.includes(item.milestone.owner)) continue;
    const { title } = item.milestone;
    item.milestone =
      milestonesOf(project).find((other) => other.title === title) ?? addMilestone(store, project, { title });
  }
}

export function directoryMutations(store: Store): DirectoryMutations {
  function claimUsername(user: User, username: string): void {
    const holder = store.users.get(username.toLowerCase());
    if (holder && holder !== user) throw new Error(`The username ${username} is taken. Choose another.`);
    if (!holder) store.users.delete(user.username.toLowerCase());
    user.username = username;
    store.users.set(username.toLowerCase(), user);
  }

  function expectFree(path: string): void {
    const key = path.toLowerCase();
    if (store.groups.has(key) || store.routes.get(key)?.path.toLowerCase() === key) {
      throw new Error(`The path ${path} is taken. Choose another.`);
    }
  }

  function container({ path, name = slugOf(path), description, visibility = "private" }: ContainerInput) {
    expectFree(path);
    const createdAt = store.clock.micros();
    return {
      path,
      name,
      description: description ?? null,
      visibility,
      createdAt,
      labels: [],
      milestones: [],
    };
  }

  function parentOf({ path, visibility }: ContainerInput): Group | null {
    if (!path.includes("/")) return null;
    const parentPath = path.slice(0, path.lastIndexOf("/"));
    return store.groups.get(parentPath.toLowerCase()) ?? addGroup({ path: parentPath, visibility });
  }

  function addGroup(input: ContainerInput): Group {
    const parent = parentOf(input);
    const group: Group = { kind: "group", id: nextId(store, "group"), parent, ...container(input) };
    store.groups.set(group.path.toLowerCase(), group);
    return group;
  }

  function relocate(project: Project, parent: Group, slug: string): void {
    expectFree(`${parent.path}/${slug}`);
    project.parent = parent;
    project.path = `${parent.path}/${slug}`;
    store.routes.set(project.path.toLowerCase(), project);
  }

  return {
    addUser({ username, name = username, bot = false }) {
      const user = { id: nextId(store, "user"), username, name, bot, deleted: false };
      claimUsername(user, username);
      return user;
    },
    renameUser(user, { username = user.username, name = user.name }) {
      claimUsername(user, username);
      user.name = name;
    },
    deleteUser(user) {
      user.deleted = true;
      store.users.delete(user.username.toLowerCase());
      migrateToGhost(store, user);
    },
    addGroup,
    addProject(input) {
      const parent = parentOf(input);
      if (!parent) throw new Error(`A project lives in a group. Write its path like acme/${input.path}.`);
      const project: Project = {
        kind: "project",
        id: nextId(store, "project"),
        parent,
        ...container(input),
        archived: input.archived ?? false,
        sharedWith: input.sharedWith ?? [],
        featuresOff: input.featuresOff ?? [],
        lastActivityAt: store.clock.micros(),
        access: new Map(),
        issues: emptyCollection(),
        mergeRequests: emptyCollection(),
      };
      store.projects.set(project.id, project);
      store.routes.set(project.path.toLowerCase(), project);
      return project;
    },
    configureProject(project, settings) {
      Object.assign(project, settings);
      forgetOrders(project);
    },
    renameProject(project, slug) {
      relocate(project, project.parent, slug);
      project.name = slug;
    },
    transferProject(project, to) {
      relocate(project, to, slugOf(project.path));
      adoptPlanning(store, project);
    },
    loseAccess(project, to, user = store.viewer) {
      changeAccess(project, user).lost.add(to);
    },
    regainAccess(project, to, user = store.viewer) {
      changeAccess(project, user).lost.delete(to);
    },
    setRole(project, role, user = store.viewer) {
      changeAccess(project, user).role = role;
    },
  };
}
