/** Holds and a waiting list, during which the booking code gets its third name. */
import { daysAgo, hoursAgo, issue, mergeRequest } from "../plot.ts";
import {
  approve,
  link,
  pipeline,
  push,
  reply,
  resolve,
  review,
  say,
  ship,
  status,
  thread,
} from "../steps.ts";
import { SLOT_BOOKING } from "./double-booking.ts";

export const RESERVE = "src/slots/reserve.ts";

export const reservations = [
  issue(
    "holds",
    {
      project: "api",
      at: daysAgo(104),
      by: "amara",
      title: "Hold a slot while the customer pays",
      labels: ["feature", "medium"],
      milestone: "2.5",
      assignee: "priya",
      description:
        "About 3% of checkouts lose their slot between choosing it and paying.\n\n- [ ] Hold the place when it is chosen\n- [ ] Release it when the hold expires\n- [ ] Show the time left",
    },
    [
      link("priya", "relates_to", "double-booking"),
      thread(
        "priya",
        "I would give each hold an `expires_at` and ignore the expired ones when counting. Then there is no cleanup job to fall behind.",
      ),
      reply(
        "tomas",
        "Dead rows will pile up in the index that we scan under the lock. I would rather delete them.",
      ),
      reply(
        "vera",
        "Do both. Correctness comes from the timestamp, and a nightly delete is only housekeeping that may fail.",
      ),
      resolve,
      say("amara", "Ten minutes covers 98% of payments, including the bank's verification step."),
      say(
        "mei",
        "The page needs the expiry as a number of seconds. Phone clocks are too far off to count down to a timestamp.",
      ),
      say(
        "diego",
        "Can one session hold many slots? A script could empty a depot's whole week without paying.",
      ),
      say("priya", "One hold for each basket. Choosing another slot releases the first."),
    ],
  ),
  mergeRequest(
    "slot-holds",
    {
      project: "api",
      at: daysAgo(96),
      by: "priya",
      title: "Hold a slot for ten minutes during checkout",
      labels: ["feature"],
      milestone: "2.5",
      reviewers: ["vera"],
      files: [SLOT_BOOKING, { path: "migrations/0042_holds.sql", change: "added" }],
      description: "A hold counts towards capacity until it expires.\n\nImplements {{holds}}",
    },
    [
      review(
        "vera",
        SLOT_BOOKING,
        [72, 80],
        "question: whose clock decides that a hold has expired? The pods can be a second apart.",
      ),
      reply("priya", "It was the pod's. It is now the database's, in the same statement as the count."),
      resolve,
      review(
        "vera",
        "migrations/0042_holds.sql",
        6,
        "issue: build this index concurrently, or bookings stop for the length of the migration.",
      ),
      push("Use the database clock", "Build the index concurrently"),
      resolve,
      review(
        "tomas",
        SLOT_BOOKING,
        [104, 112],
        "question: what if the payment succeeds a second after the hold expires?",
      ),
      reply(
        "priya",
        "We try for the place again under the lock. If it has gone, we void the charge and offer the next slot.",
      ),
      resolve,
      daysAgo(94),
      ship("vera"),
    ],
  ),
  mergeRequest(
    "rename-reserve",
    {
      project: "api",
      at: daysAgo(70),
      by: "vera",
      title: "Call it a reservation until it is paid",
      labels: ["debt"],
      reviewers: ["priya"],
      files: [{ path: RESERVE, oldPath: SLOT_BOOKING }, "docs/glossary.md"],
      description:
        "Since {{slot-holds}}, “booking” has meant both a hold and a paid order. This keeps the word for the second.",
    },
    [
      review(
        "priya",
        "docs/glossary.md",
        [14, 18],
        "praise: I have explained this to support three times. Now I can send a link.",
      ),
      resolve,
      ship("priya"),
    ],
  ),
  issue(
    "slow-search",
    {
      project: "api",
      at: daysAgo(52),
      by: "diego",
      title: "Slot search takes over two seconds for London postcodes",
      labels: ["perf", "high"],
      milestone: "2.5",
      assignee: "tomas",
      description:
        "| Area | p50 | p99 |\n|---|---|---|\n| Leeds | 40 ms | 110 ms |\n| London | 900 ms | 2,400 ms |\n\nIt has grown steadily since {{slot-holds}}.",
    },
    [
      say(
        "tomas",
        "It is one count query for each slot, and London has 340 slots a week. A single grouped query returns the same answer in 30 ms.",
      ),
      say("diego", "That also explains why the connection pool is full every Friday evening."),
      say(
        "priya",
        "I wrote that loop against Leeds data, where there are 40 slots. Should we cache the counts as well?",
      ),
      say("tomas", "Not at 30 ms. A stale count would offer slots that are already gone."),
    ],
  ),
  mergeRequest(
    "batch-counts",
    {
      project: "api",
      at: daysAgo(49),
      by: "tomas",
      title: "Count free places in one query",
      labels: ["perf"],
      milestone: "2.5",
      reviewers: ["priya", "vera"],
      files: [RESERVE, "src/slots/search.ts"],
      description: "Replaces the query for each slot with one `GROUP BY`.\n\nFixes {{slow-search}}",
    },
    [
      review(
        "priya",
        RESERVE,
        [101, 117],
        "issue: with an inner join, a slot that nobody has reserved yet drops out of the results.",
      ),
      reply(
        "tomas",
        "Good catch, and every fixture had a reservation. Left join now, with an empty slot in the test.",
      ),
      push("Keep empty slots"),
      resolve,
      review(
        "vera",
        RESERVE,
        96,
        "suggestion (non-blocking): say in a comment that this count is only advisory, and the locked one decides.",
      ),
      resolve,
      review(
        "priya",
        "src/slots/search.ts",
        58,
        "nit: `remaining` can go below zero when a depot lowers its capacity. Clamp it.",
      ),
      reply("tomas", "Clamped."),
      resolve,
      approve("vera"),
      ship("priya"),
    ],
  ),
  issue(
    "waitlist",
    {
      project: "api",
      at: daysAgo(19),
      by: "amara",
      title: "Waiting list for full slots",
      labels: ["feature", "medium"],
      milestone: "2.6",
      assignee: "vera",
      description: "When a place frees up, offer it to whoever asked first. Builds on {{holds}}.",
    },
    [
      say(
        "vera",
        "An offer can be an ordinary hold with a longer expiry. The hard part is that holds expire silently, so nothing tells us that a place is free.",
      ),
      say("priya", "So the cleanup job matters after all. Tomás will enjoy that."),
      status("vera", "In progress"),
      daysAgo(15),
      thread("amara", "How long does someone get to accept an offer? People do not read e-mail at work."),
      reply("vera", "Two hours, or until the depot plans its routes if that is sooner."),
      reply("mei", "Then it should be a text message, and never between ten at night and seven."),
    ],
  ),
  mergeRequest(
    "waitlist-offers",
    {
      project: "api",
      at: daysAgo(5),
      by: "vera",
      title: "Offer freed places to the waiting list",
      labels: ["feature"],
      milestone: "2.6",
      reviewers: ["priya", "tomas"],
      files: [RESERVE, { path: "src/slots/waitlist.ts", change: "added" }],
      description:
        "Looks for freed places once a minute and holds each for the first person in line.\n\nCloses {{waitlist}}",
    },
    [
      pipeline("failed"),
      review(
        "tomas",
        "src/slots/waitlist.ts",
        33,
        "suggestion: use `SKIP LOCKED`, so that two workers can share the queue without waiting on each other.",
      ),
      reply("vera", "Yes. The failing test is exactly that wait."),
      resolve,
      hoursAgo(4),
      review(
        "priya",
        RESERVE,
        [64, 71],
        "question: @vera can a new customer take the place in the minute before the worker runs? That would jump the queue.",
      ),
    ],
  ),
];
