/** A race in slot booking, and its closely reviewed fix. */
import { daysAgo, issue, mergeRequest } from "../plot.ts";
import {
  approve,
  duplicateOf,
  pipeline,
  push,
  relabel,
  reply,
  resolve,
  review,
  say,
  ship,
  status,
  thread,
} from "../steps.ts";

const BOOKING = "src/booking.ts";
export const SLOT_BOOKING = "src/slots/booking.ts";

export const doubleBooking = [
  issue(
    "double-booking",
    {
      project: "api",
      at: daysAgo(150),
      by: "amara",
      title: "The last delivery slot can be booked twice",
      labels: ["bug", "medium"],
      milestone: "2.4",
      assignee: "priya",
      description: `Two customers in Leeds were both promised Saturday 10:00–12:00, and the van had room for one. The route planner found out at 04:00:

~~~
CapacityError: slot 88213 holds 25 of 24 parcels
    at assertCapacity (src/routes/plan.ts:141:11)
    at planDepot (src/routes/plan.ts:62:5)
    at async runNightly (src/jobs/nightly.ts:28:3)
~~~

**Expected:** the second customer is offered another slot.`,
    },
    [
      say(
        "priya",
        "The two rows were written 11 ms apart by different pods. We count the bookings, compare with capacity, then insert, and nothing holds the slot in between.",
      ),
      say(
        "amara",
        "Support found nine more since the spring sale. Each one is a refund and an apology by phone, so I am raising the priority.",
      ),
      relabel("amara", "medium", "high"),
      thread("tomas", "Could we take a Redis lock per slot? We already run Redis for rate limits."),
      reply(
        "vera",
        "A lock that can expire in the middle of a transaction only makes the race rarer. The count lives in Postgres, so the guarantee should live there too.",
      ),
      reply(
        "tomas",
        "Fair. My worry is contention on Saturday mornings, when everybody wants the same slot.",
      ),
      reply(
        "priya",
        "The hottest slot saw 14 attempts in a second. A row lock held for 3 ms copes with that.",
      ),
      resolve,
      status("priya", "In progress"),
    ],
  ),
  issue(
    "two-confirmations",
    {
      project: "api",
      at: daysAgo(148),
      by: "diego",
      title: "Depot reports more parcels than the van holds",
      labels: ["bug"],
      description:
        "Bristol had 25 parcels for a 24-parcel window on Tuesday. All 25 customers have a confirmation e-mail.",
    },
    [
      say("priya", "Same signature as {{double-booking}}: two inserts within a few milliseconds."),
      duplicateOf("priya", "double-booking"),
    ],
  ),
  mergeRequest(
    "lock-slot-row",
    {
      project: "api",
      at: daysAgo(146),
      by: "priya",
      title: "Lock the slot row while booking it",
      labels: ["bug", "high"],
      milestone: "2.4",
      reviewers: ["vera", "tomas"],
      files: [BOOKING, "src/db/transaction.ts", "tests/booking.test.ts"],
      description:
        "Takes `SELECT … FOR UPDATE` on the slot before counting, so a slot cannot be booked twice. The new test races 50 bookings for one place.\n\nCloses {{double-booking}}",
    },
    [
      pipeline("failed"),
      review(
        "vera",
        BOOKING,
        [41, 58],
        "issue: the call to the payment provider is inside the transaction. If they are slow, we hold the lock for their whole timeout.",
      ),
      reply(
        "priya",
        "Ouch, yes. I will reserve, commit, then charge, and release the place if the charge fails.",
      ),
      push("Charge the card after the reservation commits"),
      resolve,
      review(
        "tomas",
        BOOKING,
        47,
        "question: a rebooking locks two slots. What stops two customers who swap slots from deadlocking?",
      ),
      reply("priya", "Nothing did. They are now locked in order of id, and there is a test for the swap."),
      resolve,
      review(
        "vera",
        "src/db/transaction.ts",
        [12, 19],
        "suggestion (non-blocking): set `lock_timeout` here, so a stuck booking fails in two seconds and does not drain the pool.",
      ),
      reply("priya", "Added, and it maps to a 409 with a retry hint."),
      resolve,
      review("vera", "tests/booking.test.ts", 88, "nit: `n` reads like the capacity. `attempts`?"),
      resolve,
      daysAgo(145),
      push("Lock slots in id order", "Fail fast on a held lock"),
      say(
        "tomas",
        "Ran it against a copy of last Saturday's traffic: p99 went from 38 ms to 41 ms, with no slot over capacity. I withdraw the Redis idea.",
      ),
      approve("tomas"),
      ship("vera"),
    ],
  ),
  mergeRequest(
    "slots-folder",
    {
      project: "api",
      at: daysAgo(120),
      by: "tomas",
      title: "Move slot code into its own folder",
      labels: ["debt"],
      reviewers: ["priya"],
      files: [{ path: SLOT_BOOKING, oldPath: BOOKING }, "src/app.ts"],
      description:
        "Moves only, no change in behaviour. After {{lock-slot-row}} there is enough slot logic to deserve a home.",
    },
    [
      review(
        "priya",
        "src/app.ts",
        9,
        "nit: import from the folder's index, so that the next move touches one line.",
      ),
      reply("tomas", "Done."),
      resolve,
      ship("priya"),
    ],
  ),
];
