import type { Project, User } from "../model/types.ts";
import type { World } from "../world.ts";
import { addPeople, addProjects } from "./cast.ts";
import { liveIssue, liveMergeRequest, type Stage } from "./life.ts";
import { createRandom } from "./random.ts";
import { createProse } from "./text.ts";

export interface GenerateOptions {
  seed?: number;
  projects?: number;
  /** This and the other counts are totals across the projects. */
  issues?: number;
  mergeRequests?: number;
  /** Exact, system notes included. */
  notes?: number;
}

const HOUR = 3_600_000_000;
const HISTORY = 2 * 365 * 24 * HOUR;
const LONGEST_WAIT = 12 * HOUR;
const PENDING_TODOS_EACH = 15;

function checkCounts(counts: Required<Omit<GenerateOptions, "seed">>): void {
  for (const [name, count] of Object.entries(counts)) {
    if (!Number.isInteger(count) || count < 0)
      throw new Error(`${name} must be a whole number, not ${count}.`);
  }
  const items = counts.issues + counts.mergeRequests;
  if (items > 0 && counts.projects === 0) throw new Error("Items need a project. Set projects to 1 or more.");
  if (counts.notes > 0 && items === 0) throw new Error("Notes need an item. Set issues to 1 or more.");
}

/** People clear their old todos. */
function finishOldTodos(world: World, afterId: number): void {
  const pending = new Map<User, number>();
  for (const todo of [...world.todos].reverse()) {
    if (todo.state === "done" || todo.id <= afterId) continue;
    const count = (pending.get(todo.user) ?? 0) + 1;
    pending.set(todo.user, count);
    if (count > PENDING_TODOS_EACH) world.markTodoDone(todo);
  }
}

/** Adds private projects under the group `acme`, with two years of history that ends over an hour ago. */
export function generate(world: World, options: GenerateOptions = {}): Project[] {
  const { seed = 1, projects: projectCount = 1, issues = 0, mergeRequests = 0, notes = 0 } = options;
  checkCounts({ projects: projectCount, issues, mergeRequests, notes });
  const { clock, lastIds } = world;
  const random = createRandom(seed);
  const total = issues + mergeRequests;
  const now = clock.micros();
  const end = now - 2 * HOUR;
  const goTo = (time: number) => clock.advance((time - clock.micros()) / 1000);
  const lastTodoBefore = lastIds.todo;
  const finalNoteId = lastIds.note + notes;
  let noteIdLimit = lastIds.note;

  goTo(end - HISTORY);
  const projects = addProjects(world, projectCount);
  const stage: Stage = {
    world,
    random,
    people: addPeople(world, Math.min(200, 5 + Math.ceil(Math.sqrt(total)))),
    prose: createProse(random, Math.min(100_000, 50 + 2 * (total + notes))),
    wait: () =>
      goTo(clock.micros() + Math.min(LONGEST_WAIT, (end - clock.micros()) / 4) * random.next() ** 2),
    affords: (count) => lastIds.note + count <= noteIdLimit,
    waiting: new Map(projects.map((project) => [project, []])),
  };

  let issuesLeft = issues;
  for (let left = total; left > 0; left--) {
    goTo(end - (HISTORY * (left - random.next() * 0.9)) / total);
    const notesLeft = finalNoteId - lastIds.note;
    // A long-tailed weight whose mean is 1; the last item takes whatever is left.
    const weight = Math.min(100, 2 * ((1 - random.next()) ** (-1 / 3) - 1));
    const share = left === 1 ? notesLeft : Math.floor((weight * notesLeft) / left + random.next());
    noteIdLimit = lastIds.note + Math.min(share, notesLeft);
    const project = projects[total - left] ?? random.zipf(projects);
    const isIssue = random.chance(issuesLeft / left);
    if (isIssue) issuesLeft--;
    (isIssue ? liveIssue : liveMergeRequest)(stage, project);
  }
  goTo(end);
  finishOldTodos(world, lastTodoBefore);
  goTo(now);
  return projects;
}
