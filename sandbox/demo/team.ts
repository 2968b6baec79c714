/** Acme, an invented company that delivers parcels: its people, projects, labels and milestones. */
import type { World } from "../world.ts";

const DAY = 86_400_000;

export function foundTeam(world: World, now: Date) {
  const person = (username: string, name: string) => world.addUser({ username, name });
  world.renameUser(world.viewer, { username: "vera", name: "Vera Lindqvist" });
  const people = {
    vera: world.viewer,
    priya: person("priya", "Priya Raman"),
    tomas: person("tomas", "Tomás Ferreira"),
    mei: person("mei", "Mei Tanaka"),
    jonas: person("jweber", "Jonas Weber"),
    amara: person("amara", "Amara Okafor"),
    diego: person("diego", "Diego Salas"),
    bot: world.addUser({ username: "acme-bot", name: "Acme Bot", bot: true }),
  };

  const group = world.addGroup({ path: "acme", name: "Acme", description: "Parcels, on time" });
  world.addGroup({ path: "acme/platform", name: "Platform" });
  const projects = {
    api: world.addProject({ path: "acme/platform/dispatch", description: "Bookings, slots and webhooks" }),
    infra: world.addProject({ path: "acme/platform/infra", description: "Terraform, alerts and runbooks" }),
    web: world.addProject({ path: "acme/web", description: "The page where customers follow a parcel" }),
    upstream: world.addProject({ path: "opentime/zonekit", visibility: "public" }),
  };

  const label = (name: string, color: string) => world.addLabel(group, { name, color });
  const labels = {
    bug: label("bug", "#dc143c"),
    feature: label("feature", "#009966"),
    perf: label("perf", "#ed9121"),
    security: label("security", "#330066"),
    debt: label("tech debt", "#808080"),
    docs: label("documentation", "#6699cc"),
    a11y: label("accessibility", "#9400d3"),
    deps: label("dependencies", "#36454f"),
    high: label("priority::high", "#c21e56"),
    medium: label("priority::medium", "#eee600"),
    low: label("priority::low", "#8fbc8f"),
  };

  const milestone = (title: string, dueInDays: number) =>
    world.addMilestone(group, {
      title,
      dueDate: new Date(now.getTime() + dueInDays * DAY).toISOString().slice(0, 10),
      state: dueInDays < 0 ? "closed" : "active",
    });
  const milestones = {
    "2.4": milestone("Release 2.4", -100),
    "2.5": milestone("Release 2.5", -40),
    "2.6": milestone("Release 2.6", 14),
  };

  return { group, people, projects, labels, milestones };
}

export type Team = ReturnType<typeof foundTeam>;
export type Person = keyof Team["people"];
export type LabelKey = keyof Team["labels"];
