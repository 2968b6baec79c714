/** Finds the text that people wrote in a reply, and whose it is. It reads malformed entries too. */
import { TITLE_CHANGE } from "../../gitlab/references/index.ts";
import type { RedactionRule, Subject } from "../../log/events.ts";

type Target = RedactionRule["target"];
type Entity = Record<string, unknown>;

export interface Text {
  value: string;
  /** Which string of the body's JSON text it is, from 0, counting keys too. */
  index: number;
  /** It is a version of the target's text, or GitLab's copy of one. */
  isOwn: boolean;
}

/** Any other string may be an id, a state or a path, which must stay as it is. "" is a reply that is no JSON. */
const PROSE = /^((title|description|body|note|message)(_html|Html)?|source_branch|merge_error|)$/;
const OWN = /^(title|description|body|note)/;

const TODO_TARGETS: Record<string, string> = {
  Issue: "issue",
  WorkItem: "issue",
  MergeRequest: "merge_request",
};

const isEntity = (value: unknown): value is Entity => typeof value === "object" && value !== null;

/** GraphQL's ids end in REST's. */
const hasId = (entity: unknown, id: number) =>
  isEntity(entity) && String(entity.id).split("/").at(-1) === String(id);

function isOwnTodo(todo: Entity, { type, id }: Target): boolean {
  const noteId = /#note_(\d+)$/.exec(String(todo.target_url))?.[1];
  if (type === "note") return noteId === String(id);
  return !noteId && TODO_TARGETS[String(todo.target_type)] === type && hasId(todo.target, id);
}

/** `above` holds the objects around the entity, the outermost first. */
function isOwn(entity: Entity, above: Entity[], subject: Subject, target: Target): boolean {
  const { type, id } = target;
  const { kind } = subject;
  const [outermost] = above;
  if (kind === "todos") {
    if (!outermost) return isOwnTodo(entity, target);
    return (
      entity === outermost.target && hasId(entity, id) && TODO_TARGETS[`${outermost.target_type}`] === type
    );
  }
  if (kind === "discussions" || kind === "bulk_threads") {
    if (type === "note") return hasId(entity, id);
    const isOnTarget = subject.item_id === id || above.some((each) => "iid" in each && hasId(each, id));
    const isTitleChange = entity.system === true && TITLE_CHANGE.test(String(entity.body));
    return subject.item_type === type && isOnTarget && isTitleChange;
  }
  // An enterprise server's approvals repeat the merge request.
  const listed = ["items", "item", "approvals"].includes(kind) && subject.item_type;
  return (
    !outermost && (kind === "links" || kind === "closes" ? "issue" : listed) === type && hasId(entity, id)
  );
}

/** `body` is a parsed reply. Its keys are in the order of its text, since the log holds JSON as it was written. */
export function textsIn(body: unknown, subject: Subject, target: Target): Text[] {
  const texts: Text[] = [];
  let index = 0;
  function visit(value: unknown, key: string, above: Entity[]): void {
    if (typeof value === "string") {
      const holder = above.at(-1);
      if (value !== "" && PROSE.test(key)) {
        const own =
          holder !== undefined && OWN.test(key) && isOwn(holder, above.slice(0, -1), subject, target);
        texts.push({ value, index, isOwn: own });
      }
      index++;
    } else if (Array.isArray(value)) {
      for (const each of value) visit(each, key, above);
    } else if (isEntity(value)) {
      above.push(value);
      for (const [name, each] of Object.entries(value)) {
        index++;
        visit(each, name, above);
      }
      above.pop();
    }
  }
  visit(body, "", []);
  return texts;
}
