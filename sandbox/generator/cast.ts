import type { Project, User } from "../model/types.ts";
import type { World } from "../world.ts";

const FIRST_NAMES =
  "Ada Bruno Chen Dara Emeka Freya Goran Hana Ivo Jun Kofi Lena Mateo Noor Oona Priya".split(" ");
const LAST_NAMES = "Abara Berg Costa Dietz Endo Faure Gill Horvat Ito Joshi Kaya Lund Moreau".split(" ");
const PROJECT_NAMES = "api web mobile billing search infra docs cli".split(" ");
const GROUP_LABELS = ["bug", "feature", "priority::high", "priority::low", "security", "tech debt"];
const PROJECT_LABELS = ["backend", "frontend", "performance", "documentation", "good first issue"];
const MILESTONES = 8;
const GROUP = "acme";

const cycle = (names: string[], index: number) => names[index % names.length] ?? "";

/** The viewer comes fifth: busy, but not the busiest. */
export function addPeople(world: World, count: number): User[] {
  const people = Array.from({ length: count }, (_, index) => {
    const name = `${cycle(FIRST_NAMES, index)} ${cycle(LAST_NAMES, index)}`;
    const username = name.toLowerCase().replace(" ", ".");
    return world.users.get(username) ?? world.addUser({ username, name });
  });
  const bot =
    world.users.get("build-bot") ?? world.addUser({ username: "build-bot", name: "Build Bot", bot: true });
  return [...people.slice(0, 4), world.viewer, ...people.slice(4), bot];
}

/** Adds `acme/api`, `acme/web`, `acme/platform/mobile` and so on: every third is in a subgroup. */
export function addProjects(world: World, count: number): Project[] {
  if (!world.groups.has(GROUP)) {
    const group = world.addGroup({ path: GROUP, name: "Acme" });
    for (const name of GROUP_LABELS) world.addLabel(group, { name, color: "#dc143c" });
    world.addMilestone(group, { title: "Backlog" });
  }
  return Array.from({ length: count }, () => {
    const index = world.projects.size;
    const slug = cycle(PROJECT_NAMES, index) + (index < PROJECT_NAMES.length ? "" : `-${index}`);
    const project = world.addProject({ path: `${GROUP}/${index % 3 === 2 ? "platform/" : ""}${slug}` });
    for (const name of PROJECT_LABELS) world.addLabel(project, { name });
    for (let minor = 1; minor <= MILESTONES; minor++) {
      world.addMilestone(project, {
        title: `v1.${minor}`,
        state: minor < MILESTONES - 1 ? "closed" : "active",
      });
    }
    return project;
  });
}
