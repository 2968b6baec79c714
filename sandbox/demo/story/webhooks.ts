/** Webhooks to merchants: a design argument, the decision, and a confidential report. */
import { daysAgo, issue, mergeRequest } from "../plot.ts";
import { approve, close, push, reply, resolve, review, say, ship, status, thread } from "../steps.ts";

export const DELIVER = "src/webhooks/deliver.ts";

export const webhooks = [
  issue(
    "lost-webhooks",
    {
      project: "api",
      at: daysAgo(138),
      by: "jonas",
      title: "Webhooks are lost when a pod restarts",
      labels: ["bug", "high"],
      milestone: "2.4",
      assignee: "jonas",
      description:
        "We send `parcel.delivered` from memory after the commit. A deploy in between loses it: 212 events last month, by comparing orders with the send log.",
    },
    [
      say(
        "vera",
        "Write the event to an outbox table in the same transaction, and let a worker send it. Delivery becomes at least once, so merchants need an id to deduplicate on.",
      ),
      say(
        "amara",
        "Two merchants already poll us every minute because they do not trust the webhooks. They will be glad of this.",
      ),
      status("jonas", "In progress"),
      say(
        "diego",
        "We deploy about nine times a day, and the losses line up with the deploys to the minute.",
      ),
      say("tomas", "Does order matter? With retries, `delivered` could arrive before `out_for_delivery`."),
      say(
        "jonas",
        "We never promised an order. I will add a sequence number for each parcel, so merchants can drop the older one.",
      ),
    ],
  ),
  issue(
    "kafka",
    {
      project: "api",
      at: daysAgo(136),
      by: "tomas",
      title: "Proposal: publish parcel events through Kafka",
      labels: ["feature", "low"],
      description:
        "An alternative to the outbox in {{lost-webhooks}}.\n\n## For\n\n- Replay for free\n- Analytics can subscribe without asking us\n\n## Against\n\n- One more thing to run",
    },
    [
      thread(
        "diego",
        "“One more thing to run” is three brokers and their upgrades, and I am the only one on call who has done that.",
      ),
      reply(
        "tomas",
        "A managed cluster takes most of that away, for about the price of our staging database.",
      ),
      reply(
        "jonas",
        "We would still need the outbox. Committing to Postgres and publishing to Kafka are two writes, and that is the bug we have now.",
      ),
      reply("tomas", "True, unless we read the write-ahead log, which is yet another service."),
      resolve,
      say("priya", "We peak at 40 events a second. A table will do a hundred times that."),
      daysAgo(133),
      say(
        "vera",
        "Decision: we stay on Postgres with an outbox. Kafka does not remove the double write, and we have one consumer. We will look again at 1,000 events a second, or when a second team needs the stream.",
      ),
      status("vera", "Won't do"),
    ],
  ),
  mergeRequest(
    "kafka-spike",
    {
      project: "api",
      at: daysAgo(135),
      by: "tomas",
      title: "Draft: Kafka producer spike",
      files: [DELIVER, "compose.yaml"],
      description: "Only to put numbers on {{kafka}}.",
    },
    [
      say(
        "tomas",
        "It works, and it still loses events if I kill the pod between commit and publish. Closing.",
      ),
      close("tomas"),
    ],
  ),
  mergeRequest(
    "outbox",
    {
      project: "api",
      at: daysAgo(130),
      by: "jonas",
      title: "Send webhooks from a transactional outbox",
      labels: ["bug"],
      milestone: "2.4",
      reviewers: ["vera", "tomas"],
      files: [DELIVER, "src/booking.ts", { path: "src/webhooks/worker.ts", change: "added" }],
      description:
        "As decided in {{kafka}}. Every event carries an `Acme-Event-Id` header.\n\nCloses {{lost-webhooks}}",
    },
    [
      review(
        "tomas",
        "src/webhooks/worker.ts",
        [22, 36],
        "issue: ids are assigned before commit, so reading `id > last_seen` skips a row from a slower transaction.",
      ),
      reply("jonas", "I had no idea. It now selects unsent rows and keeps no cursor."),
      push("Select unsent rows"),
      resolve,
      review(
        "vera",
        DELIVER,
        54,
        "question: what happens when a merchant accepts the connection and never answers?",
      ),
      reply("jonas", "Ten seconds, then it counts as a failed attempt."),
      resolve,
      review(
        "vera",
        DELIVER,
        61,
        "nit: log the event id and leave out the body, which has the customer's address.",
      ),
      resolve,
      daysAgo(128),
      approve("tomas"),
      ship("vera"),
    ],
  ),
  issue(
    "internal-urls",
    {
      project: "api",
      at: daysAgo(84),
      by: "diego",
      confidential: true,
      title: "Webhook URLs can point at our internal network",
      labels: ["security", "high"],
      milestone: "2.5",
      assignee: "vera",
      description:
        "The yearly audit found that a merchant can register a private address as an endpoint, and read the start of the reply in the delivery log.",
    },
    [
      say(
        "vera",
        "Checking at registration is not enough, because DNS can change afterwards. We have to check the address that we connect to.",
      ),
      say(
        "diego",
        "I searched 90 days of logs, and only the auditors' account tried it. Legal says that we need not notify merchants.",
        { internal: true },
      ),
    ],
  ),
  mergeRequest(
    "egress-proxy",
    {
      project: "api",
      at: daysAgo(82),
      by: "vera",
      title: "Send webhooks through the egress proxy",
      labels: ["security"],
      milestone: "2.5",
      reviewers: ["diego"],
      files: [DELIVER, "src/config.ts"],
      description:
        "The proxy allows public addresses only. Redirects are no longer followed.\n\nCloses {{internal-urls}}",
    },
    [
      review(
        "diego",
        "src/config.ts",
        27,
        "suggestion: refuse to start without the proxy setting. A silent fallback would undo all of this.",
      ),
      reply("vera", "Agreed, it is required outside tests now."),
      resolve,
      review(
        "jonas",
        DELIVER,
        48,
        "question: eleven merchants redirect from the bare domain. Do they break?",
      ),
      reply(
        "vera",
        "They would have. I changed their stored URLs to the final ones, and Amara is writing to them.",
      ),
      resolve,
      ship("diego"),
    ],
  ),
];
