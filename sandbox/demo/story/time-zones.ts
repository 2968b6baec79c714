/** A daylight saving bug that crosses two projects and ends in a library outside the group. */
import { daysAgo, issue, mergeRequest } from "../plot.ts";
import { approve, link, moveTo, reopen, reply, resolve, review, say, ship } from "../steps.ts";

export const timeZones = [
  issue(
    "hour-off",
    {
      project: "web",
      at: daysAgo(112),
      by: "amara",
      title: "Delivery window is an hour early after the clocks change",
      labels: ["bug", "high"],
      assignee: "priya",
      description:
        "Book a slot for the week after the clocks change.\n\n- The e-mail says **09:00–11:00**\n- The tracking page says **08:00–10:00**\n\nThe driver's sheet agrees with the e-mail.",
    },
    [
      say(
        "mei",
        "The page prints what it is given. The API sends today's UTC offset with next week's date, so I am moving this to dispatch.",
      ),
      moveTo("mei", "api"),
      daysAgo(110),
      say(
        "priya",
        "We store the local time and an offset. We should store the depot's zone, and work out the offset for the day of delivery.",
      ),
      daysAgo(101),
      say(
        "amara",
        "Reopening: the first slot on the night of the change is still wrong in Lisbon. All the others are right now.",
      ),
      reopen("amara"),
      daysAgo(98),
      say(
        "priya",
        "That one is a bug in the library, for the hour that occurs twice. Reported as {{ambiguous-hour}}.",
      ),
    ],
  ),
  mergeRequest(
    "store-zone",
    {
      project: "api",
      at: daysAgo(108),
      by: "priya",
      title: "Store the depot's time zone in place of an offset",
      labels: ["bug"],
      milestone: "2.4",
      reviewers: ["mei", "vera"],
      files: ["src/slots/booking.ts", "src/slots/window.ts"],
      description: "Offsets are worked out for the day of delivery.\n\nFixes {{hour-off}}",
    },
    [
      review(
        "mei",
        "src/slots/window.ts",
        [18, 25],
        "suggestion: return the zone's name too. The page should show depot time even when the customer is abroad.",
      ),
      reply("priya", "Added as `time_zone`."),
      resolve,
      review("vera", "src/slots/window.ts", 31, "question: is there a test for the day that has 25 hours?"),
      reply("priya", "For London, in both directions."),
      resolve,
      approve("mei"),
      ship("vera"),
    ],
  ),
  issue(
    "ambiguous-hour",
    {
      project: "upstream",
      at: daysAgo(99),
      by: "priya",
      title: "`prefer: earlier` is ignored for an ambiguous local time",
      description:
        "For 01:30 on the night that summer time ends in Europe/Lisbon, both options return the later instant.",
    },
    [
      daysAgo(3),
      say(
        "priya",
        "@vera the same fault may affect recurring rules. Could you post the case that you found?",
      ),
    ],
  ),
  mergeRequest(
    "zonekit-update",
    {
      project: "api",
      at: daysAgo(88),
      by: "bot",
      title: "Update zonekit to 3.2.1",
      labels: ["deps"],
      reviewers: ["priya"],
      files: ["package.json", "package-lock.json"],
      description:
        "| Package | From | To |\n|---|---|---|\n| zonekit | 3.1.0 | 3.2.1 |\n\nThe release notes list {{ambiguous-hour}}.\n\nCloses {{hour-off}}",
    },
    [say("priya", "The Lisbon case passes with this version."), ship("priya")],
  ),
  issue(
    "show-zone",
    {
      project: "web",
      at: daysAgo(106),
      by: "mei",
      title: "Say which time zone a delivery window is in",
      labels: ["feature", "low"],
      assignee: "mei",
      description:
        "Someone who sends a gift from New York sees a bare “09:00”. The field arrived with {{store-zone}}.",
    },
    [say("amara", "Only when it differs from the browser's, please. Most people never need to see it.")],
  ),
  mergeRequest(
    "zone-label",
    {
      project: "web",
      at: daysAgo(92),
      by: "mei",
      title: "Name the depot's time zone when it is not the viewer's",
      labels: ["feature"],
      reviewers: ["jonas"],
      files: ["src/components/DeliveryWindow.tsx"],
      description: "Shows “09:00–11:00, London time”.\n\nCloses {{show-zone}}",
    },
    [
      review(
        "jonas",
        "src/components/DeliveryWindow.tsx",
        24,
        "nit: compare offsets and not names, or Dublin is told about London time.",
      ),
      reply("mei", "Ha, right. Fixed."),
      resolve,
      ship("jonas"),
    ],
  ),
  issue(
    "holidays",
    {
      project: "api",
      at: daysAgo(63),
      by: "amara",
      title: "Slots are offered on regional public holidays",
      labels: ["bug", "medium"],
      milestone: "2.6",
      assignee: "vera",
      description:
        "Edinburgh was closed on a Scottish bank holiday, and we sold 60 slots. We only know the English calendar.",
    },
    [
      say(
        "vera",
        "I would let each depot manager keep a list of closed days. A holiday library will not know about stocktaking or a flooded car park.",
      ),
      say("amara", "They will forget. Could we fill it in from the official calendar and let them edit it?"),
      say("vera", "Yes, as a yearly import. I will sketch the table."),
    ],
  ),
  issue(
    "recurring",
    {
      project: "api",
      at: daysAgo(41),
      by: "amara",
      title: "Recurring weekly deliveries",
      labels: ["feature", "low"],
      description: "Three grocery merchants want “every Tuesday at nine” without booking it each week.",
    },
    [
      say(
        "priya",
        "The rule has to be kept in local time, or we repeat {{hour-off}} twice a year. It also needs to know the closed days.",
      ),
      link("vera", "is_blocked_by", "holidays"),
      say(
        "tomas",
        "What happens when next Tuesday is full? Either regulars get places before sales open, or we disappoint our best customers.",
      ),
      say("amara", "Regulars first, up to half of a slot. The depots are happy with that."),
    ],
  ),
];
