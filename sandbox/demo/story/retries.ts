/** Webhook retries: an issue whose title, description and comments change after the first sync. */
import { daysAgo, hoursAgo, issue, mergeRequest } from "../plot.ts";
import {
  deleteComment,
  describe,
  editComment,
  link,
  pipeline,
  plan,
  push,
  relabel,
  reply,
  resolve,
  retitle,
  review,
  say,
  ship,
  status,
} from "../steps.ts";
import { DELIVER } from "./webhooks.ts";

const RETRY_STORM = `When a merchant's endpoint comes back after an outage, we send the whole backlog at once and knock it over again.

~~~
WebhookError: 503 from merchant 412 (attempt 6)
    at send (src/webhooks/deliver.ts:77:13)
    at async drain (src/webhooks/worker.ts:35:7)
~~~`;

export const retries = [
  issue(
    "retry-storm",
    {
      project: "api",
      at: daysAgo(34),
      by: "jonas",
      title: "Webhook retries overwhelm merchants",
      labels: ["bug", "medium"],
      assignee: "vera",
      description: RETRY_STORM,
    },
    [
      say(
        "tomas",
        "Retries run on a fixed five-minute timer, so they all fall due together. I count 400 requests in the first second.",
        { key: "request-count" },
      ),
      say("amara", "I told the merchant that this will be fixed by Friday.", { key: "promise" }),
      say(
        "vera",
        "Exponential backoff with jitter spreads them out, but a big backlog also needs a cap on concurrent requests for each merchant.",
      ),
      daysAgo(18),
      retitle("Webhook retries overwhelm a merchant that has just recovered"),
      describe(
        `${RETRY_STORM}\n\n## Plan\n\n1. Back off exponentially, with jitter\n2. At most four requests in flight for each merchant\n\nThe fixed timer came in with {{outbox}}.`,
      ),
      editComment(
        "request-count",
        "Retries run on a fixed five-minute timer, so they all fall due together. I count 4,000 requests in the first second (I first read one pod's log only).",
      ),
      say(
        "jonas",
        "It happened again last night, to our second largest merchant. This cannot wait for the next quarter.",
      ),
      relabel("jonas", "medium", "high"),
      plan("jonas", "2.6"),
      status("vera", "In progress"),
      daysAgo(5),
      deleteComment("promise"),
    ],
  ),
  mergeRequest(
    "backoff",
    {
      project: "api",
      at: daysAgo(16),
      by: "vera",
      title: "Back off webhook retries with jitter",
      labels: ["bug"],
      milestone: "2.6",
      reviewers: ["jonas"],
      files: [DELIVER, "src/webhooks/worker.ts"],
      description:
        "The first half of {{retry-storm}}. Waits grow from 30 seconds to six hours, and we give up after three days.",
    },
    [
      review(
        "jonas",
        DELIVER,
        [83, 90],
        "question: should a `Retry-After` header win over our own schedule?",
      ),
      reply("vera", "When it is longer, yes, up to the six hours. Added."),
      push("Honour Retry-After"),
      resolve,
      review(
        "tomas",
        DELIVER,
        [70, 76],
        "suggestion: draw the wait from the whole range. With only 10% of jitter, the retries still arrive in waves.",
      ),
      reply(
        "vera",
        "Simulated both on last week's backlog: the peak falls from 900 a second to 35. Switched.",
      ),
      resolve,
      daysAgo(15),
      ship("jonas"),
    ],
  ),
  issue(
    "replay",
    {
      project: "api",
      at: daysAgo(17),
      by: "amara",
      title: "Let merchants replay failed webhooks",
      labels: ["feature", "low"],
      description:
        "Support replays them by hand about twice a week. Merchants want a button and a date range.",
    },
    [
      say(
        "jonas",
        "Not before the concurrency cap. A replay is a retry storm that the merchant starts on purpose.",
      ),
      link("jonas", "is_blocked_by", "retry-storm"),
      say(
        "tomas",
        "Keep the original event id on a replay, so that merchants who deduplicate do not ship twice.",
      ),
      say("amara", "Thirty days back would cover every request that we have had."),
    ],
  ),
  mergeRequest(
    "merchant-cap",
    {
      project: "api",
      at: hoursAgo(7),
      by: "jonas",
      title: "Cap webhook requests in flight for each merchant",
      labels: ["bug"],
      milestone: "2.6",
      reviewers: ["vera"],
      files: [DELIVER, "src/webhooks/worker.ts"],
      description: "Four at a time, as planned.\n\nCloses {{retry-storm}}",
    },
    [
      pipeline("success"),
      review(
        "tomas",
        "src/webhooks/worker.ts",
        [40, 52],
        "question: is the limit for each worker or for all of them? With ten workers this allows forty.",
      ),
      reply("jonas", "For each worker. @vera is an advisory lock for each merchant too heavy here?"),
    ],
  ),
];
