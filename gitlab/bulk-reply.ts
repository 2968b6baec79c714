/**
 * Reads the replies to `bulk-queries.ts`. A connection that is cut, or is not as expected, gives no
 * fact at all: what it should have told stays due, and is fetched over REST.
 */
import { z } from "zod";
import { compiled } from "../base/compiled.ts";
import { createEntryReader } from "./entry-reader.ts";
import { type Asked, type Fact, RESOURCE_EVENT_KINDS, type ResourceEventKind } from "./facts.ts";
import { type ItemKey, id, lenient, name, text, user } from "./fields.ts";

const lastSegment = (gid: string) => gid.slice(gid.lastIndexOf("/") + 1);
const classOf = (gid: string) => gid.split("/").at(-2);

const globalId = z
  .string()
  .transform((gid) => Number(lastSegment(gid)))
  .pipe(id);
const iid = z.string().transform(Number).pipe(id);

const whole = <T extends z.ZodType>(node: T) =>
  z
    .object({ pageInfo: z.object({ hasNextPage: z.literal(false) }), nodes: z.array(node) })
    .transform((connection) => connection.nodes);

const reply = z.object({
  data: z.object({ project: z.object({ id: globalId, items: z.object({ nodes: z.array(z.unknown()) }) }) }),
});
const identity = z.object({ id: globalId, iid });

type Person = Record<string, unknown>;

interface BulkNote extends Record<string, unknown> {
  id: string;
  author?: Person | null;
  resolvedBy?: Person | null;
  position?: (Record<string, unknown> & { diffRefs?: { headSha?: unknown } | null }) | null;
}

// The fields are checked once, after they have been renamed to REST's.
const bulkNote = z.custom<BulkNote>((value) => typeof (value as Person | null)?.id === "string");

const restUser = (person?: Person | null) =>
  person && {
    id: typeof person.id === "string" ? Number(lastSegment(person.id)) : person.id,
    username: person.username,
    name: person.name,
    bot: person.bot,
  };

const restNote = (raw: BulkNote) => ({
  id: Number(lastSegment(raw.id)),
  type: classOf(raw.id) === "Note" ? null : classOf(raw.id),
  body: raw.body,
  author: restUser(raw.author),
  created_at: raw.createdAt,
  updated_at: raw.updatedAt,
  system: raw.system,
  internal: raw.internal,
  resolvable: raw.resolvable,
  resolved: raw.resolved,
  resolved_by: restUser(raw.resolvedBy),
  resolved_at: raw.resolvedAt,
  position: raw.position && {
    old_path: raw.position.oldPath,
    new_path: raw.position.newPath,
    old_line: raw.position.oldLine,
    new_line: raw.position.newLine,
    head_sha: raw.position.diffRefs?.headSha,
  },
});

const isOnCommit = (raw: BulkNote) =>
  typeof raw.url === "string" && /\/commit\/[0-9a-f]+(\?[^#]*)?#note_\d+$/.test(raw.url);

const bulkUser = user.extend({ id: globalId });

const threadsNode = z.object({
  author: lenient(bulkUser),
  discussions: lenient(whole(z.object({ id: z.string(), notes: whole(bulkNote) }))),
  approvedBy: lenient(whole(bulkUser)),
  status: z
    .object({ name: text, category: lenient(text) })
    .nullish()
    .catch(undefined),
  headPipeline: z.object({ status: text }).nullish().catch(undefined),
});

function threadFacts(of: ItemKey, raw: unknown): Fact[] {
  const { author, discussions, approvedBy, status, headPipeline } = compiled(threadsNode).parse(raw);
  const facts: Fact[] = author ? [{ kind: "user", user: author }] : [];
  if (discussions) {
    const read = createEntryReader({ about: "discussions", projectId: of.projectId, of });
    const threads = discussions.map((thread) => ({
      id: lastSegment(thread.id),
      notes: thread.notes.filter((each) => !isOnCommit(each)).map(restNote),
    }));
    const entries = read.discussions([threads]);
    facts.push({ kind: "discussions", of, via: "graphql", entries, complete: read.failures.length === 0 });
    facts.push(...read.failures);
  }
  if (approvedBy) {
    const entries = approvedBy.map((approver) => ({ user: approver, approved_at: null }));
    facts.push({ kind: "approvals", of, entries, complete: true });
  }
  const shown = headPipeline ? { name: headPipeline.status.toLowerCase(), category: null } : status;
  if (status !== undefined || headPipeline !== undefined) {
    const entries = shown ? [{ name: shown.name, category: shown.category?.toLowerCase() ?? null }] : [];
    facts.push({ kind: "status", of, entries, complete: true });
  }
  return facts;
}

const linkedItem = z.object({
  linkType: text,
  // An epic has no project, and REST leaves such links out.
  workItem: z.object({ iid, project: z.object({ id: globalId, fullPath: name }).nullable() }).nullable(),
});

const activityNode = z.object({
  widgets: z
    .array(
      z.object({
        discussions: lenient(whole(z.object({ notes: whole(z.object({ id: z.string() })) }))),
        linkedItems: lenient(whole(linkedItem)),
      }),
    )
    .catch([]),
});

const SYNTHETIC: Record<string, ResourceEventKind | "other"> = {
  StateNote: "state_events",
  LabelNote: "label_events",
  MilestoneNote: "milestone_events",
  WeightNote: "other",
  IterationNote: "other",
};

function activityFacts(of: ItemKey, raw: unknown): Fact[] {
  const { widgets } = compiled(activityNode).parse(raw);
  const facts: Fact[] = [{ kind: "activity", of, entries: [], complete: true }];
  const threads = widgets.find((widget) => widget.discussions)?.discussions;
  const present = threads
    ?.flatMap((thread) => thread.notes)
    // A stored note's id is a number; a synthetic one's is a SHA-1.
    .filter((each) => !/^\d{1,19}$/.test(lastSegment(each.id)))
    .map((each) => SYNTHETIC[classOf(each.id) ?? ""]);
  // A synthetic note of a class that is not known here could stand for any kind.
  if (present && !present.includes(undefined)) {
    for (const kind of RESOURCE_EVENT_KINDS) {
      if (!present.includes(kind)) facts.push({ kind, of, entries: [], complete: true });
    }
  }
  const entries = widgets
    .find((widget) => widget.linkedItems)
    ?.linkedItems?.flatMap(({ linkType, workItem }) => {
      if (!workItem?.project) return [];
      const { id: projectId, fullPath: projectPath } = workItem.project;
      return [
        { link_type: linkType, other: { type: "issue" as const, iid: workItem.iid, projectId, projectPath } },
      ];
    });
  if (entries) facts.push({ kind: "links", of, entries, complete: true });
  return facts;
}

const projectIn = (asked: Asked, body: unknown) => {
  const project = compiled(reply).safeParse(body).data?.data.project;
  return project && project.id === asked.project_id ? project : undefined;
};

/** False if the path that was asked for now belongs to another project, or to none. */
export const isAboutProject = (asked: Asked, body: unknown): boolean => projectIn(asked, body) !== undefined;

export function bulkNodes(asked: Asked, body: unknown): { of: ItemKey; raw: unknown }[] {
  const [project, type] = [projectIn(asked, body), asked.item_type];
  if (!project || !type) return [];
  return project.items.nodes.flatMap((raw) => {
    const found = compiled(identity).safeParse(raw).data;
    return found ? [{ of: { type, ...found, projectId: project.id }, raw }] : [];
  });
}

export function readBulkReply(asked: Asked, body: unknown): Fact[] {
  const read = { bulk_threads: threadFacts, bulk_activity: activityFacts }[asked.kind];
  return read ? bulkNodes(asked, body).flatMap(({ of, raw }) => read(of, raw)) : [];
}
