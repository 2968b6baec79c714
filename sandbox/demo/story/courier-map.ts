/** The tracking page gains a live map, and pays for it in speed. */
import { daysAgo, hoursAgo, issue, mergeRequest } from "../plot.ts";
import { link, push, reply, resolve, review, say, ship, status, thread } from "../steps.ts";

const MAP = "src/components/CourierMap.tsx";

export const courierMap = [
  issue(
    "live-map",
    {
      project: "web",
      at: daysAgo(74),
      by: "amara",
      title: "Show the courier on a map",
      labels: ["feature", "medium"],
      milestone: "2.5",
      assignee: "jonas",
      description: "“Where is my driver?” is a third of all calls on the day of delivery.",
    },
    [
      thread("jonas", "WebSockets or polling? Vans report their position every 15 seconds."),
      reply(
        "diego",
        "Polling, please. It caches at the edge, and a deploy does not drop 20,000 connections.",
      ),
      reply(
        "mei",
        "Phones also close sockets whenever the screen locks, so we would need polling as a fallback anyway.",
      ),
      resolve,
      thread(
        "vera",
        "A van that stops outside a house shows where another customer lives. We should blur the position until ours is the next stop.",
      ),
      reply("amara", "The drivers asked for that too. Let us round it to 500 metres."),
      resolve,
    ],
  ),
  mergeRequest(
    "courier-map",
    {
      project: "web",
      at: daysAgo(60),
      by: "jonas",
      title: "Add the courier map",
      labels: ["feature"],
      milestone: "2.5",
      reviewers: ["mei", "vera"],
      files: [{ path: MAP, change: "added" }, "src/App.tsx", "package.json"],
      description: "Polls every 15 seconds. The server rounds the position.\n\nCloses {{live-map}}",
    },
    [
      review(
        "mei",
        MAP,
        [28, 39],
        "issue: the timer keeps running in a hidden tab, and people leave this page open all day.",
      ),
      reply("jonas", "It pauses on `visibilitychange` now."),
      resolve,
      review("mei", MAP, 57, "nit: respect `prefers-reduced-motion` when the marker slides."),
      push("Pause in hidden tabs", "Respect reduced motion"),
      resolve,
      review(
        "vera",
        MAP,
        [44, 50],
        "issue: when polling fails the van just stands still. Say how old the position is.",
      ),
      reply("jonas", "After a minute it greys out and shows “last seen”."),
      resolve,
      daysAgo(58),
      ship("mei"),
    ],
  ),
  issue(
    "bundle",
    {
      project: "web",
      at: daysAgo(45),
      by: "mei",
      title: "The page takes six seconds to load on a slow phone",
      labels: ["perf", "high"],
      milestone: "2.6",
      assignee: "mei",
      description:
        "The bundle went from 140 kB to 910 kB with {{courier-map}}. Most visits never show the map.",
    },
    [
      link("mei", "relates_to", "live-map"),
      say(
        "jonas",
        "My fault, I imported the map library at the top level. It can load when the parcel is out for delivery.",
      ),
      say("diego", "Could the pipeline fail on a size budget? Nobody reads the build log."),
      say(
        "amara",
        "One visitor in five leaves before the page appears, and then phones us. The map was meant to cut those calls.",
      ),
      say(
        "mei",
        "Measured on a five-year-old Android: 4.1 seconds go on parsing script, so a faster network would not help.",
      ),
    ],
  ),
  mergeRequest(
    "lazy-map",
    {
      project: "web",
      at: daysAgo(19),
      by: "mei",
      title: "Load the map only when it is shown",
      labels: ["perf"],
      milestone: "2.6",
      reviewers: ["jonas"],
      files: [MAP, "src/App.tsx", ".gitlab-ci.yml"],
      description: "Back to 148 kB, with a budget of 170 kB in CI.\n\nCloses {{bundle}}",
    },
    [
      review(
        "jonas",
        "src/App.tsx",
        [31, 35],
        "suggestion: give the placeholder the map's height, or the page jumps under the reader's thumb.",
      ),
      reply("mei", "Done. Layout shift is zero in the trace."),
      resolve,
      daysAgo(17),
      ship("jonas"),
    ],
  ),
  issue(
    "dark-mode",
    {
      project: "web",
      at: daysAgo(38),
      by: "jonas",
      title: "Dark mode",
      labels: ["feature", "low"],
      description: "The page is very bright for someone who checks on a parcel at six in the morning.",
    },
    [
      say(
        "mei",
        "Merchants choose their own brand colours, and half of them are unreadable on a dark background.",
      ),
      say(
        "amara",
        "Closing, since we cannot do this without a second palette from 300 merchants. We can return to it with the new theme editor.",
      ),
      status("amara", "Won't do"),
    ],
  ),
  issue(
    "address-order",
    {
      project: "web",
      at: daysAgo(4),
      by: "mei",
      title: "Japanese addresses are shown in the wrong order",
      labels: ["bug", "medium"],
      assignee: "mei",
      description:
        "We print the street first for every country. `東京都渋谷区神南1-2-3` should start with the postcode and the prefecture.",
    },
    [
      say("priya", "The API has the parts separately, so this needs only a template for each country."),
      say("amara", "The Tokyo depot says that the family name should come first too."),
      say("mei", "We keep the name as one field, exactly as it was typed, so that is already right."),
    ],
  ),
  mergeRequest(
    "address-format",
    {
      project: "web",
      at: hoursAgo(20),
      by: "mei",
      title: "Format addresses by country",
      labels: ["bug"],
      reviewers: ["vera"],
      files: [{ path: "src/format/address.ts", change: "added" }],
      description: "Templates for the six countries that we serve.\n\nCloses {{address-order}}",
    },
    [
      review("vera", "src/format/address.ts", 15, "question: what does a seventh country get?"),
      reply("mei", "The lines exactly as the sender typed them."),
      resolve,
      ship("vera"),
    ],
  ),
  issue(
    "map-ocean",
    {
      project: "web",
      at: hoursAgo(2),
      by: "amara",
      title: "The courier is shown in the Atlantic",
      labels: ["bug", "medium"],
      description: "Two customers sent screenshots of a van off the coast of Ghana.",
    },
    [
      say(
        "jonas",
        "That is latitude 0, longitude 0: the new scanners send zeros until they have a GPS fix. @vera should dispatch drop those, or should the page?",
      ),
    ],
  ),
];
