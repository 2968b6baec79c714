// The read models in the shape of the sandbox's `truth`, so that the two can be compared whole.
import { truth } from "../../sandbox/index.ts";

const names = (ids) =>
  `array(select username from users where id = any(${ids}) order by username collate "C")`;
const LIVE = "join items i on i.type = t.item_type and i.id = t.item_id and i.gone_at is null";
const OTHER = `join items o on o.type = 'issue' and o.project_id = t.other_project_id and o.iid = t.other_iid
  and o.gone_at is null`;

const STATEMENTS = {
  projects: "select id, path from projects where mirrored order by id",
  labels: "select distinct id, name from labels order by id",
  milestones: "select distinct id, title from milestones order by id",
  items: `
    select i.type, i.id, iid, i.project_id, title, description, state, u.username as author,
      ${names("assignee_ids")} as assignees, ${names("reviewer_ids")} as reviewers,
      array(select l from unnest(labels) l order by l collate "C") as labels, milestone, updated_at, confidential,
      case when i.type = 'issue' then s.name end as status, case when i.type <> 'issue' then s.name end as pipeline
    from items i join users u on u.id = author_id left join statuses s on s.item_type = i.type and s.item_id = i.id
    where gone_at is null order by i.type, i.id`,
  notes: `
    select t.id, discussion_id, item_type, item_id, u.username as author, body, system, resolved
    from notes t ${LIVE} join users u on u.id = t.author_id order by t.id`,
  resourceEvents: `select kind, t.id, item_type, item_id from resource_events t ${LIVE} order by kind, t.id`,
  links: `
    select distinct t.item_id as issue_id, o.id as target_id from reference_evidence t ${LIVE} ${OTHER}
    where origin = 'links' order by 1, 2`,
  closes: `
    select distinct t.item_id as merge_request_id, o.id as issue_id from reference_evidence t ${LIVE} ${OTHER}
    where origin = 'closes' order by 1, 2`,
  files: `select item_id as merge_request_id, new_path as path, old_path from files t ${LIVE}`,
  approvers: `select item_id as merge_request_id, username from approvals t ${LIVE} join users u on u.id = user_id`,
  todos: "select id, action from todos",
};

const sorted = (rows) => rows.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));

/** Only GraphQL carries statuses. */
function comparable(all, graphql) {
  return {
    ...all,
    items: all.items.map((item) => ({
      ...item,
      labels: item.labels.toSorted(),
      ...(!graphql && { status: null, pipeline: null }),
    })),
    links: sorted(all.links.map(({ issue_id, target_id }) => ({ issue_id, target_id }))),
    files: sorted(all.files),
    approvers: sorted(all.approvers),
    todos: sorted(all.todos.map(({ id, action }) => ({ id, action }))),
  };
}

/** Gives what the mirror holds, and what a perfect one would. `rows` runs SQL on the mirror's tables. */
export async function besideTruth(rows, world, { graphql = true, viewer = undefined } = {}) {
  const held = {};
  for (const [name, statement] of Object.entries(STATEMENTS)) held[name] = await rows(statement);
  return [comparable(held, graphql), comparable(truth(world, viewer), graphql)];
}
