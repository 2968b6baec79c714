/** The customers' tracking page: a crash, and screen readers. */
import { daysAgo, issue, mergeRequest } from "../plot.ts";
import { push, reply, resolve, review, say, ship } from "../steps.ts";

const STATUS = "src/components/StatusList.tsx";

export const trackingPage = [
  issue(
    "blank-page",
    {
      project: "web",
      at: daysAgo(143),
      by: "amara",
      title: "Tracking page is blank before the first scan",
      labels: ["bug", "high"],
      milestone: "2.4",
      assignee: "mei",
      description:
        "The link in the confirmation e-mail opens a white page until the depot scans the parcel.\n\n~~~\nTypeError: Cannot read properties of undefined (reading 'status')\n    at StatusList (StatusList.tsx:19:34)\n    at renderWithHooks (react-dom.js:1548:18)\n~~~",
    },
    [
      say(
        "mei",
        "We read the last scan of an empty list. Every fixture has at least one scan, so no test saw it.",
      ),
      say(
        "amara",
        "It is the first thing that a new customer sees. “We have your order” would do as the text.",
      ),
    ],
  ),
  mergeRequest(
    "empty-scans",
    {
      project: "web",
      at: daysAgo(142),
      by: "mei",
      title: "Show a first step for parcels with no scans",
      labels: ["bug"],
      milestone: "2.4",
      reviewers: ["jonas"],
      files: [STATUS, "src/App.tsx"],
      description:
        "Also adds an error boundary, so the next crash shows the support number.\n\nCloses {{blank-page}}",
    },
    [
      review(
        "jonas",
        STATUS,
        [17, 22],
        "suggestion (non-blocking): turn on `noUncheckedIndexedAccess`. The compiler would have caught this.",
      ),
      reply("mei", "It reports 61 errors, so that gets its own issue."),
      resolve,
      ship("jonas"),
    ],
  ),
  issue(
    "strict-index",
    {
      project: "web",
      at: daysAgo(141),
      by: "mei",
      issueType: "task",
      title: "Turn on noUncheckedIndexedAccess",
      labels: ["debt", "low"],
      description:
        "Follows from {{empty-scans}}. There are 61 errors, and at least four look like real crashes.",
    },
    [
      daysAgo(50),
      say("bot", "This issue has had no activity for 90 days. Please close it if it no longer matters."),
    ],
  ),
  issue(
    "screen-reader",
    {
      project: "web",
      at: daysAgo(117),
      by: "mei",
      title: "Screen readers do not announce status changes",
      labels: ["a11y", "medium"],
      milestone: "2.5",
      assignee: "mei",
      description:
        "The current step is marked by colour alone, and updates arrive in silence. Checked with VoiceOver and NVDA.",
    },
    [
      say(
        "amara",
        "A customer wrote in about this. She phones us to find out where her parcel is, and has offered to try a fix.",
      ),
      say(
        "jonas",
        "The grey for finished steps also has a contrast of only 2.8 to 1. I can darken it in the same change.",
      ),
      say("mei", "Please do. I will add a tick as well, so that colour is never the only signal."),
    ],
  ),
  mergeRequest(
    "live-region",
    {
      project: "web",
      at: daysAgo(78),
      by: "mei",
      title: "Announce parcel status in a live region",
      labels: ["a11y"],
      milestone: "2.5",
      reviewers: ["vera"],
      files: [STATUS, "src/styles/status.css"],
      description: "Adds `aria-current` and a polite live region.\n\nResolves {{screen-reader}}",
    },
    [
      review(
        "vera",
        STATUS,
        44,
        "question: the arrival estimate changes every 15 seconds. Will that be read out each time?",
      ),
      reply("mei", "It was, and it was unbearable. Only a change of step is announced now."),
      push("Leave the estimate out of the live region"),
      resolve,
      say("amara", "Our customer tried the preview, and says that it works with her setup."),
      ship("vera"),
    ],
  ),
];
