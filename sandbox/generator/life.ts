import { labelsOf, milestonesOf } from "../model/lookup.ts";
import type { Issue, Item, MergeRequest, Note, Project, User } from "../model/types.ts";
import type { World } from "../world.ts";
import type { Random } from "./random.ts";
import { randomPath, randomTitle } from "./text.ts";

export interface Stage {
  world: World;
  random: Random;
  people: User[];
  prose(typical: number): string;
  /** Lets some time pass. */
  wait(): void;
  /** Whether the item's share of notes has room for this many more. */
  affords(notes: number): boolean;
  /** Open issues that a later merge request may close. */
  waiting: Map<Project, Issue[]>;
}

const some = <T>(count: number, make: () => T) => [...new Set(Array.from({ length: count }, make))];

/** Whether a step that writes `notes` system notes happens; if so, time passes first. */
function happens(stage: Stage, probability: number, notes = 1): boolean {
  if (!stage.random.chance(probability) || !stage.affords(notes)) return false;
  stage.wait();
  return true;
}

function itemInput({ random, people, prose }: Stage, project: Project) {
  return {
    title: randomTitle(random),
    description: random.chance(0.93) ? prose(5) : undefined,
    by: random.zipf(people),
    labels: random.chance(0.6) ? some(random.int(1, 3), () => random.zipf(labelsOf(project))) : [],
    milestone: random.chance(0.3) ? random.pick(milestonesOf(project)) : undefined,
    assignees: random.chance(0.4) ? [random.zipf(people)] : [],
  };
}

function startThread({ world, random, people, prose }: Stage, item: Item): Note {
  const input = { body: prose(2), by: random.zipf(people) };
  if (item.type === "issue") return world.comment(item, { ...input, internal: random.chance(0.02) });
  if (!random.chance(0.51)) return world.comment(item, input);
  const line = random.int(5, 300);
  const startLine = random.chance(0.2) ? line - random.int(1, 4) : undefined;
  return world.commentOnDiff(item, { ...input, path: random.pick(item.files).path, line, startLine });
}

/** Writes comments until only `reserve` notes of the item's share are left. */
function discuss(stage: Stage, item: Item, reserve: number): void {
  const { world, random, people, prose } = stage;
  while (happens(stage, 1, reserve + 1)) {
    const first = startThread(stage, item);
    let replies = 0;
    // The longer a thread is, the likelier it is to go on.
    while (happens(stage, Math.min(0.85, 0.27 + 0.17 * replies), reserve + 1)) {
      const mention = random.chance(0.1) ? `@${first.author.username} ` : "";
      world.reply(first, { body: mention + prose(1.5), by: random.zipf(people) });
      replies++;
    }
    const resolvable = first.discussion.kind !== "individual";
    const probability = item.type === "issue" ? 0.1 : 0.7;
    if (resolvable && happens(stage, probability, reserve + 1)) world.resolve(first, { by: item.author });
  }
}

export function liveIssue(stage: Stage, project: Project): void {
  const { world, random, people, prose } = stage;
  const earlier = () => project.issues.byIid.get(Math.max(1, project.issues.lastIid - random.int(1, 50)));
  const issueType = random.chance(0.95) ? "issue" : random.pick(["task", "incident"] as const);
  const issue = world.openIssue(project, {
    ...itemInput(stage, project),
    issueType,
    confidential: random.chance(0.02),
  });
  const by = random.zipf(people);
  if (happens(stage, 0.1)) world.assign(issue, [random.zipf(people)], { by });
  if (happens(stage, 0.05)) world.edit(issue, { description: prose(6), by: issue.author });
  if (happens(stage, 0.05)) world.setStatus(issue, "In progress", { by });
  if (happens(stage, 0.05, 0)) world.removeLabels(issue, issue.labels.slice(1, 2), { by });
  if (happens(stage, 0.1, 2)) {
    world.link(issue, earlier() ?? issue, {
      type: random.zipf(["relates_to", "blocks", "is_blocked_by"]),
      by,
    });
  }
  if (happens(stage, 0.07, 2)) world.comment(issue, { body: `${prose(1)} See #${earlier()?.iid}.`, by });
  discuss(stage, issue, 0);
  if (happens(stage, 0.72, 0)) world.close(issue, { by });
  else if (random.chance(0.6)) stage.waiting.get(project)?.push(issue);
}

function changedFiles(random: Random): MergeRequest["files"] {
  const paths = some(Math.min(60, Math.ceil(1.5 / (1 - random.next()) ** 0.7)), () => randomPath(random));
  return paths.map((path) => {
    if (random.chance(0.03)) return { path, oldPath: `legacy/${path}` };
    return random.chance(0.15) ? { path, change: random.zipf(["added", "deleted"] as const) } : { path };
  });
}

export function liveMergeRequest(stage: Stage, project: Project): void {
  const { world, random, people } = stage;
  const input = itemInput(stage, project);
  const by = random.zipf(people);
  const issue = random.chance(0.3) && stage.affords(1) ? stage.waiting.get(project)?.pop() : undefined;
  const mr = world.openMergeRequest(project, {
    ...input,
    description: issue ? `${input.description ?? ""}\n\nCloses #${issue.iid}`.trimStart() : input.description,
    files: changedFiles(random),
    reviewers: by === input.by ? [] : [by],
  });
  const approves = random.chance(0.7) && stage.affords(1);
  const reserve = approves ? 1 : 0;
  if (happens(stage, 0.2, reserve + 1)) world.push(mr, { commits: [randomTitle(random)] });
  discuss(stage, mr, reserve);
  if (approves && happens(stage, 1)) world.approve(mr, { by });
  if (random.chance(0.9)) world.setPipeline(mr, random.chance(0.85) ? "success" : "failed");
  if (happens(stage, 0.72, 0)) world.merge(mr, { by });
  else if (happens(stage, 0.3, 0)) world.close(mr, { by: mr.author });
}
