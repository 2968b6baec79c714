import {
  allItems,
  fullReference,
  isResolvable,
  labelsOf,
  linkFrom,
  milestonesOf,
  notesOf,
  STATUS_CATEGORIES,
  slugOf,
} from "../model/lookup.ts";
import type {
  Group,
  Item,
  Label,
  Milestone,
  Note,
  Project,
  Todo,
  User,
  WorkItemStatus,
} from "../model/types.ts";
import { todosOf } from "../model/visibility.ts";
import type { World } from "../world.ts";
import type { Random } from "./random.ts";
import { randomPath, randomSentence, randomTitle } from "./text.ts";

type Subject = Group | Item | Label | Milestone | Note | Project | Todo | User;

/** Applies itself to one random subject and returns a description, or returns nothing if none fits. */
type Move = () => string | undefined;

const STATUSES = Object.keys(STATUS_CATEGORIES) as WorkItemStatus[];
const YEAR_MS = 365 * 86_400_000;

function describe(subject: Subject): string {
  if ("project" in subject) return fullReference(subject);
  if ("discussion" in subject) return `note ${subject.id} on ${fullReference(subject.discussion.item)}`;
  if ("target" in subject) return `todo ${subject.id}`;
  if ("username" in subject) return `@${subject.username}`;
  if ("path" in subject) return subject.path;
  return "title" in subject ? subject.title : subject.name;
}

/** The moves that leave every `updated_at` as it is, however long ago it last moved. */
const SILENT =
  /^(delete|rename (user|label|milestone)|add a (label|milestone)|transfer|import|set the pipeline|(un)?resolve)/;

function createScene(world: World, random: Random, silent: boolean) {
  const items = allItems(world);
  const projects = [...world.projects.values()];
  const people = [...world.users.values()].filter((user) => user !== world.ghost);
  const mrs = items.filter((item) => item.type === "merge_request");
  const reference = () => (items.length > 0 ? fullReference(random.pick(items)) : "the docs");
  return {
    world,
    random,
    items,
    projects,
    people,
    mrs,
    issues: items.filter((item) => item.type === "issue"),
    openMrs: mrs.filter((mr) => mr.state === "opened"),
    by: random.pick(people),
    somePeople: () => [...new Set(Array.from({ length: random.int(0, 2) }, () => random.pick(people)))],
    unique: (stem: string) => `${stem}-${random.int(0, 2 ** 31).toString(36)}`,
    text: () =>
      randomSentence(random) +
      (random.chance(0.3) ? ` ${random.pick(["See", "Closes"])} ${reference()}` : "") +
      (random.chance(0.2) ? ` @${random.pick(people).username}` : ""),
    move<T extends Subject>(name: string, subjects: T[], apply: (subject: T) => unknown): Move {
      return () => {
        if (subjects.length === 0 || (!silent && SILENT.test(name))) return undefined;
        const subject = random.pick(subjects);
        const description = `${name} ${describe(subject)}`;
        apply(subject);
        return description;
      };
    },
  };
}

type Scene = ReturnType<typeof createScene>;

function directoryMoves({ world, random, projects, people, unique, move }: Scene): Move[] {
  const groups = [...world.groups.values()];
  const others = people.filter((user) => user !== world.viewer);
  const labels = [...groups, ...projects].flatMap((owner) => owner.labels);
  const root = (path: string) => path.split("/")[0];
  // A transfer stays under the same top-level group, so that whoever follows that group keeps the project.
  const destinations = (project: Project) =>
    groups.filter(
      ({ path }) => root(path) === root(project.path) && !world.routes.has(`${path}/${slugOf(project.path)}`),
    );
  const addUser = () =>
    `add user ${describe(world.addUser({ username: unique("user"), bot: random.chance(0.2) }))}`;
  return [
    addUser,
    move("rename user", others, (user) => world.renameUser(user, { username: unique("user") })),
    move("delete user", others, world.deleteUser),
    move("add a subgroup to", groups, ({ path }) => world.addGroup({ path: `${path}/${unique("team")}` })),
    move("add a project to", groups, ({ path }) => world.addProject({ path: `${path}/${unique("app")}` })),
    move("toggle archived on", projects, (it) => world.configureProject(it, { archived: !it.archived })),
    move("rename project", projects, (project) => world.renameProject(project, unique("app"))),
    move(
      "transfer project",
      projects.filter((project) => destinations(project).length > 0),
      (project) => world.transferProject(project, random.pick(destinations(project))),
    ),
    move("add a label to", [...groups, ...projects], (owner) =>
      world.addLabel(owner, { name: unique("label") }),
    ),
    move("rename label", labels, (label) => world.renameLabel(label, unique("label"))),
    move("delete label", labels, world.deleteLabel),
    move("add a milestone to", projects, (project) => world.addMilestone(project, { title: unique("v") })),
    move("rename milestone", projects.flatMap(milestonesOf), (it) => world.renameMilestone(it, unique("v"))),
  ];
}

function itemMoves({ world, random, items, by, somePeople, text, move }: Scene): Move[] {
  const inState = (state: Item["state"]) => items.filter((item) => item.state === state);
  return [
    move("retitle", items, (item) => world.edit(item, { title: randomTitle(random), by })),
    move("edit the description of", items, (item) => world.edit(item, { description: text(), by })),
    move("close", inState("opened"), (item) => world.close(item, { by })),
    move("reopen", inState("closed"), (item) => world.reopen(item, { by })),
    move("delete", items, world.deleteItem),
    move("assign", items, (item) => world.assign(item, somePeople(), { by })),
    move("label", items, (item) =>
      world.addLabels(item, [random.pick([...labelsOf(item.project), "triage"])], { by }),
    ),
    move(
      "unlabel",
      items.filter((item) => item.labels.length > 0),
      (item) => world.removeLabels(item, [random.pick(item.labels)], { by }),
    ),
    move("set the milestone of", items, (item) =>
      world.setMilestone(item, random.pick([null, ...milestonesOf(item.project)]), { by }),
    ),
    move("finish", todosOf(world, world.viewer, "pending"), world.markTodoDone),
  ];
}

function issueMoves({ world, random, projects, issues, by, somePeople, text, move }: Scene): Move[] {
  const input = () => ({ title: randomTitle(random), description: text(), assignees: somePeople(), by });
  const another = <T>(choices: T[], not: T) => random.pick(choices.filter((choice) => choice !== not));
  const paired = issues.length > 1 ? issues : [];
  const lastYear = new Date(world.clock.now().getTime() - YEAR_MS).toISOString();
  return [
    move("open an issue in", projects, (project) => world.openIssue(project, input())),
    move("import an issue into", projects, (project) =>
      world.importIssue(project, { ...input(), createdAt: lastYear, comments: [{ body: text() }] }),
    ),
    move("move", projects.length > 1 ? issues.filter((issue) => !issue.movedTo) : [], (issue) =>
      world.moveIssue(issue, another(projects, issue.project), { by }),
    ),
    move("toggle confidential on", issues, (issue) =>
      world.setConfidential(issue, !issue.confidential, { by }),
    ),
    move("mark as a duplicate", paired, (issue) =>
      world.markDuplicate(issue, another(issues, issue), { by }),
    ),
    move("link", paired, (issue) =>
      world.link(issue, another(issues, issue), {
        type: random.pick(["relates_to", "blocks", "is_blocked_by"]),
        by,
      }),
    ),
    move(
      "unlink",
      issues.filter((issue) => issue.links.length > 0),
      (issue) => world.unlink(issue, linkFrom(issue, random.pick(issue.links)).other, { by }),
    ),
    move("set the status of", issues, (issue) => world.setStatus(issue, random.pick(STATUSES), { by })),
  ];
}

function mergeRequestMoves({
  world,
  random,
  projects,
  mrs,
  openMrs,
  by,
  somePeople,
  text,
  move,
}: Scene): Move[] {
  const files = () => [randomPath(random)];
  return [
    move("open a merge request in", projects, (project) =>
      world.openMergeRequest(project, {
        title: randomTitle(random),
        description: text(),
        files: files(),
        by,
      }),
    ),
    move("push to", openMrs, (mr) => world.push(mr, { commits: [text()], files: files() })),
    move(
      "push a rename to",
      openMrs.filter((mr) => mr.files.length > 0),
      (mr) => {
        const oldPath = random.pick(mr.files).path;
        world.push(mr, { files: [{ path: `moved/${oldPath}`, oldPath }] });
      },
    ),
    move("approve", openMrs, (mr) => world.approve(mr, { by })),
    move(
      "unapprove",
      openMrs.filter((mr) => mr.approvals.length > 0),
      (mr) => world.unapprove(mr, { by: random.pick(mr.approvals).user }),
    ),
    move("request review of", openMrs, (mr) => world.requestReview(mr, somePeople(), { by })),
    move("merge", openMrs, (mr) => world.merge(mr, { by })),
    move("set the pipeline of", openMrs, (mr) =>
      world.setPipeline(mr, random.pick(["running", "success", "failed"])),
    ),
    move("comment on a commit of", mrs, (mr) => world.commentOnCommit(mr, { body: text(), by })),
    move(
      "comment on the diff of",
      mrs.filter((mr) => mr.files.length > 0),
      (mr) => {
        const range = { line: random.int(10, 99), startLine: random.chance(0.3) ? 5 : undefined };
        world.commentOnDiff(mr, { body: text(), path: random.pick(mr.files).path, ...range, by });
      },
    ),
  ];
}

function noteMoves({ world, items, by, text, move }: Scene): Move[] {
  const comments = items.flatMap(notesOf).filter((note) => note.action === null);
  const threads = comments.filter(isResolvable);
  return [
    move("comment on", items, (item) => world.comment(item, { body: text(), by })),
    move("start a thread on", items, (item) => world.comment(item, { body: text(), thread: true, by })),
    move("comment internally on", items, (item) => world.comment(item, { body: text(), internal: true, by })),
    move("reply to", comments, (note) => world.reply(note, { body: text(), by })),
    move("edit", comments, (note) => world.editNote(note, text())),
    move("delete", comments, world.deleteNote),
    move(
      "resolve",
      threads.filter((note) => !note.resolution),
      (note) => world.resolve(note, { by }),
    ),
    move(
      "unresolve",
      threads.filter((note) => note.resolution),
      world.unresolve,
    ),
  ];
}

const FAMILIES = [directoryMoves, itemMoves, itemMoves, issueMoves, mergeRequestMoves, noteMoves, noteMoves];

/**
 * Applies one mutation that leaves the viewer's access as it is, and describes it. The clock stays put.
 * With `silent: false`, the only change that polling cannot see is a "mentioned in" note.
 */
export function mutateRandomly(world: World, random: Random, { silent = true } = {}): string {
  const scene = createScene(world, random, silent);
  for (;;) {
    const description = random.pick(random.pick(FAMILIES)(scene))();
    if (description) return description;
  }
}
