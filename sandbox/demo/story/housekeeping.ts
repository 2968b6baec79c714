/** Small chores, a discussion that wanders off, and the changes that GitLab makes without a trace. */
import { daysAgo, issue, mergeRequest, type Plot } from "../plot.ts";
import { deleteItem, pipeline, reply, resolve, review, say, ship } from "../steps.ts";

const renames: Plot = {
  key: "renames",
  steps: [
    daysAgo(4),
    ({ world, labels }) => world.renameLabel(labels.perf, "performance"),
    ({ world, people }) => world.renameUser(people.jonas, { username: "jonas", name: "Jonas Weber-Adler" }),
    ({ world, projects }) => world.renameProject(projects.web, "tracking"),
  ],
};

export const housekeeping = [
  renames,
  issue(
    "flaky-test",
    {
      project: "api",
      at: daysAgo(80),
      by: "jonas",
      title: "Flaky test: an expired hold frees its slot",
      labels: ["bug", "low"],
      description:
        "The hold expiry test fails in about one pipeline in ten. The test sleeps for 100 ms and expects the hold to have expired, but on a busy CI runner the slot is still held.",
    },
    [
      say(
        "priya",
        "The test sleeps on the runner's clock, and the hold expires on the database's. On a busy CI runner they disagree, and the test fails.",
      ),
      say(
        "tomas",
        "Have the test set the hold's expiry in the past. No sleep, and the slot is free in every pipeline.",
      ),
      say(
        "jonas",
        "I ran the expiry test 200 times on the CI runner: 19 failures with the sleep, and none with an expired hold.",
      ),
      say(
        "diego",
        "That runner is the old box under my desk, by the way. It has to go somewhere when we move office.",
      ),
      say("mei", "Is the move confirmed? I heard that the new floor has no bike storage."),
      say("amara", "Next month. Bikes go in the basement, and we finally get a proper kitchen."),
      say("tomas", "Then I vote for a real espresso machine. Our coffee tastes of cardboard."),
      say("priya", "There is a very good dosa place across the road. Team lunch on the first Friday?"),
      say("mei", "Count me in, if they have something without peanuts."),
    ],
  ),
  issue(
    "rate-limit-docs",
    {
      project: "api",
      at: daysAgo(86),
      by: "amara",
      title: "Document the API's rate limits",
      labels: ["docs", "low"],
      assignee: "tomas",
      description:
        "Merchants find out about the limit by hitting it. We should state the numbers, and what to do about a 429.",
    },
    [
      say(
        "tomas",
        "It is 600 requests a minute for each key. I had to read the source to find that out, which proves the point.",
      ),
      say("jonas", "Slot search has its own lower limit of 60. That is the one that they actually hit."),
    ],
  ),
  mergeRequest(
    "document-limits",
    {
      project: "api",
      at: daysAgo(76),
      by: "tomas",
      title: "Document rate limits and retries",
      labels: ["docs"],
      reviewers: ["amara"],
      files: ["docs/api/limits.md"],
      description: "With an example client that waits for `Retry-After`.\n\nCloses {{rate-limit-docs}}",
    },
    [
      review(
        "amara",
        "docs/api/limits.md",
        5,
        "nit: our readers run shops, and will not know what a token bucket is. Start with the number.",
      ),
      reply("tomas", "Rewritten without the bucket."),
      resolve,
      ship("amara"),
    ],
  ),
  issue(
    "label-printer",
    {
      project: "api",
      at: daysAgo(47),
      by: "amara",
      title: "Long street names are cut off on shipping labels",
      labels: ["bug", "low"],
      description:
        "The label has room for 32 characters. One parcel in Wales came back because the house number was the part that we cut.",
    },
    [
      say(
        "jonas",
        "We can wrap to a second line if the barcode moves down by 4 mm. Someone has to try that on a real depot printer.",
      ),
      say(
        "diego",
        "Leeds has a spare printer. They have two models with different margins, so we need to try both.",
      ),
      say("amara", "Until then, could we shorten the street name and always keep the number?"),
    ],
  ),
  issue(
    "onboarding",
    {
      project: "api",
      at: daysAgo(24),
      by: "mei",
      issueType: "task",
      title: "The setup guide leaves out the egress proxy",
      assignee: "vera",
      labels: ["docs", "low"],
      description:
        "Since {{egress-proxy}} a fresh checkout refuses to start, and the README does not say why.",
    },
    [
      daysAgo(2),
      say(
        "tomas",
        "A contractor lost a morning to this today. @vera is there a value that is safe to put in the example settings?",
      ),
    ],
  ),
  issue(
    "mistake",
    {
      project: "web",
      at: daysAgo(22),
      by: "amara",
      title: "Test from the support desk integration",
      description: "Checking that tickets arrive here. Please ignore.",
    },
    [say("mei", "It arrived. Delete it when you have finished."), daysAgo(5), deleteItem],
  ),
  mergeRequest(
    "router-update",
    {
      project: "web",
      at: daysAgo(31),
      by: "bot",
      title: "Update react-router to the next major version",
      labels: ["deps"],
      files: ["package.json", "package-lock.json"],
      description: "This update has breaking changes. Read the migration guide before merging.",
    },
    [
      pipeline("failed"),
      say("mei", "We have two routes. I would sooner remove the router than migrate it."),
      say("jonas", "Agreed. Old e-mails link to `/t/:code`, so keep that path working."),
    ],
  ),
  mergeRequest(
    "closed-days",
    {
      project: "api",
      at: daysAgo(2),
      by: "vera",
      title: "Draft: Closed days for each depot",
      milestone: "2.6",
      files: ["src/slots/search.ts", { path: "migrations/0051_closed_days.sql", change: "added" }],
      description: "The table for {{holidays}}. The yearly import is still to come.",
    },
    [pipeline("running")],
  ),
];
