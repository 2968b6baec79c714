import { expect, test } from "vitest";
import { serve, smallWorld } from "./setup.ts";

const PAGE = "pageInfo{hasNextPage endCursor}";
const NOTE = "id body system internal createdAt updatedAt author{id username} systemNoteMetadata{action}";
const THREADS = `discussions{${PAGE} nodes{id resolved resolvable notes{${PAGE} nodes{${NOTE}}}}}`;
const STATUS = "status{id name category}";
const WIDGETS = `widgets{... on WorkItemWidgetStatus{${STATUS}} ... on WorkItemWidgetNotes{${THREADS}}}`;
const REVIEW = `diffHeadSha diffStats{path} approvedBy{nodes{id username}}
  reviewers{nodes{id username mergeRequestInteraction{reviewState}}}`;

const listQuery = (list, fields, extra = "") =>
  `
query List($first: Int, $after: String){${extra} project(fullPath:"acme/api"){
    ${list}(first:$first, after:$after){${PAGE} nodes{${fields}}}}}`;

test.each([
  ["issues", [45, 56, 75], `${STATUS} ${THREADS}`],
  ["mergeRequests", [63, 79, 105], `${REVIEW} ${THREADS}`],
  ["workItems", [200, 250, 333], WIDGETS],
  ["workItems", [75, 94, 125], WIDGETS.replace("discussions", "discussions(first:20)")],
])("%s score %j for pages of 20, 50 and 100", async (list, scores, fields) => {
  const { ask } = await serve(smallWorld().world);
  const query = listQuery(list, `id iid updatedAt ${fields}`, "queryComplexity{score}");
  for (const [index, first] of [20, 50, 100].entries()) {
    const score = scores[index] + 2; // Asking for the score costs 2.
    const { data, errors } = await ask(query, { first });
    if (score <= 250) expect(data.queryComplexity.score).toBe(score);
    else
      expect(errors).toEqual([
        { message: `Query has complexity of ${score}, which exceeds max complexity of 250` },
      ]);
  }
});

test("size, depth and an anonymous caller's complexity are limited", async () => {
  const { ask, post } = await serve(smallWorld().world);
  expect((await post(`{__typename${" ".repeat(10_000)}}`)).status).toBe(422);
  const nest = (fields) => `project{workItems(first:1){nodes{${fields}}}}`;
  const deep = Array.from({ length: 6 }).reduce(nest, "id");
  expect((await ask(listQuery("workItems", deep))).errors[0].message).toMatch("depth of 22");
  expect((await ask(listQuery("workItems", WIDGETS), { first: 50 }, null)).errors[0].message).toMatch(
    "of 200",
  );
});

test("pages hold at most 100 items and 200 notes", async () => {
  const { world, project } = smallWorld();
  for (let count = 0; count < 100; count++) world.openIssue(project, { title: "Filler" });
  const first = world.comment(project.issues.byIid.get(101), { body: "first" });
  for (let count = 0; count < 200; count++) world.reply(first, { body: "again" });
  const { ask, requests } = await serve(world);
  const query = listQuery("issues", `iid ${THREADS}`);
  const { nodes, pageInfo } = (await ask(query, { first: 500 })).data.project.issues;
  const { notes } = nodes[0].discussions.nodes[0];
  expect([nodes.length, notes.nodes.length, notes.pageInfo.hasNextPage]).toEqual([100, 200, true]);
  expect(notes.nodes[0]).toMatchObject({
    id: `gid://gitlab/DiscussionNote/${first.id}`,
    createdAt: "2026-03-02T09:00:00Z",
  });
  expect((await ask(query, { after: pageInfo.endCursor })).data.project.issues.nodes).toMatchObject([
    { iid: "1" },
  ]);
  expect(requests[0].operation).toBe("List");
});

test("commit comments and synthetic notes appear only where GitLab shows them", async () => {
  const { world, project, issue, mr } = smallWorld();
  world.commentOnCommit(mr, { body: "on a commit" });
  world.addLabels(issue, ["bug"]);
  world.comment(issue, { body: "a comment" });
  world.close(issue);
  const { ask, read } = await serve(world);
  const notes = "{nodes{notes{nodes{id url}}}}";
  const { data } = await ask(`{project(fullPath:"${project.path}"){
    issues(iids:["1"]){nodes{discussions${notes}}} mergeRequests{nodes{discussions${notes}}}
    workItems(first:1){nodes{widgets{type ... on WorkItemWidgetNotes{discussions(filter:ONLY_ACTIVITY)${notes}}}}}}}`);
  const notesIn = ({ discussions }) => discussions.nodes.flatMap((thread) => thread.notes.nodes);
  expect(notesIn(data.project.issues.nodes[0])).toHaveLength(1);
  expect(notesIn(data.project.mergeRequests.nodes[0])[0].url).toMatch(/\/-\/commit\/[0-9a-f]{40}#note_\d+$/);
  expect(await read("projects/1001/merge_requests/1/discussions")).toEqual([]);
  const widget = data.project.workItems.nodes[0].widgets.find(({ type }) => type === "NOTES");
  expect(notesIn(widget).map(({ id }) => /(\w+)\/[0-9a-f]{40}$/.exec(id)[1])).toEqual([
    "LabelNote",
    "StateNote",
  ]);
});

test("a timeout gives partial data beside errors", async () => {
  const { world, project } = smallWorld();
  world.openIssue(project, { title: "Second" });
  const { ask } = await serve(world, { graphqlTimeoutAbove: 1 });
  const { data, errors } = await ask(listQuery("issues", "iid"));
  expect(data.project.issues.nodes).toEqual([{ iid: "2" }, null]);
  expect(errors[0].message).toBe("Timeout on Issue.iid");
  expect((await ask(listQuery("issues", "iid"), { first: 1 })).errors).toBeUndefined();
});

test("CE has no status, an invisible project is null, and GraphQL can be off", async () => {
  const { world, project } = smallWorld();
  const { post, ask } = await serve(world, { edition: "ce" });
  const response = await post(listQuery("issues", STATUS));
  expect([response.status, await response.json()]).toMatchObject([
    200,
    { errors: [{ message: "Field 'status' doesn't exist on type 'Issue'" }] },
  ]);
  world.loseAccess(project, "project");
  expect(await ask(listQuery("issues", "iid"))).toEqual({ data: { project: null } });
  expect((await (await serve(world, { graphql: false })).post("{__typename}")).status).toBe(404);
});
