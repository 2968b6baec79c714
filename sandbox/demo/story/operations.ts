/** Running the service: an outage, what followed from it, and a password pasted into a comment. */
import { daysAgo, hoursAgo, issue, mergeRequest } from "../plot.ts";
import {
  approve,
  close,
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

const DATABASE = "terraform/database.tf";

export const operations = [
  issue(
    "outage",
    {
      project: "infra",
      at: daysAgo(125),
      by: "diego",
      issueType: "incident",
      title: "Bookings down for 47 minutes: database disk full",
      labels: ["bug", "high"],
      assignee: "diego",
      description:
        '## Timeline (UTC)\n\n- **05:12** Writes start to fail\n- **05:31** A depot manager phones support\n- **05:59** Disk enlarged, bookings recover\n\n~~~\nPANIC: could not write to file "pg_wal/xlogtemp.311": No space left on device\n~~~',
    },
    [
      say(
        "diego",
        "An unused replication slot kept every WAL segment for ten days. Its name is `spike_cdc`.",
      ),
      say("tomas", "That is mine, from {{kafka-spike}}. I removed the consumer and forgot the slot. Sorry."),
      say(
        "vera",
        "Anyone could have left it there. What we need to fix is that a disk filled for ten days and we heard of it from a depot.",
      ),
      say(
        "amara",
        "Two merchants are owed service credits under their contracts. I will contact them today.",
        { internal: true },
      ),
      daysAgo(121),
      say(
        "diego",
        "Closing: the slot is dropped, WAL retention is capped, and the alert is in {{disk-forecast}}. The untested backups are {{restore-drill}}.",
      ),
      close("diego"),
    ],
  ),
  issue(
    "disk-alert",
    {
      project: "infra",
      at: daysAgo(124),
      by: "diego",
      title: "Alert before the database disk fills",
      labels: ["high"],
      milestone: "2.4",
      assignee: "diego",
      description: "From {{outage}}. The old alert went to a chat channel that was archived in the spring.",
    },
    [
      link("diego", "relates_to", "outage"),
      say(
        "tomas",
        "A fixed threshold of 90% would have given us a day. The trend was visible for more than a week.",
      ),
      say("vera", "Please check where every other alert goes, too."),
      say("diego", "Three more pointed at the archived channel. They all page now."),
    ],
  ),
  mergeRequest(
    "disk-forecast",
    {
      project: "infra",
      at: daysAgo(123),
      by: "diego",
      title: "Page when the disk will be full within a day",
      milestone: "2.4",
      reviewers: ["vera"],
      files: ["alerts/database.yaml", DATABASE],
      description: "Alerts on the trend, and caps WAL kept for slots at 20 GB.\n\nCloses {{disk-alert}}",
    },
    [
      review(
        "vera",
        "alerts/database.yaml",
        [8, 14],
        "question: will the nightly import trip this? It writes 6 GB in ten minutes.",
      ),
      reply(
        "diego",
        "Not with a six-hour window. I replayed last month, and it fires once, eight days before the outage.",
      ),
      resolve,
      ship("vera"),
    ],
  ),
  issue(
    "restore-drill",
    {
      project: "infra",
      at: daysAgo(122),
      by: "vera",
      title: "Prove that we can restore a backup",
      labels: ["debt", "medium"],
      assignee: "diego",
      description:
        "During {{outage}} nobody could say how long a restore takes, because we have never done one.",
    },
    [
      daysAgo(90),
      say(
        "diego",
        "First drill: 3 hours 10 minutes, of which two hours went on finding out who may read the encryption key.",
      ),
      say("vera", "Then it was worth doing. Can it run by itself every week?"),
    ],
  ),
  mergeRequest(
    "weekly-restore",
    {
      project: "infra",
      at: daysAgo(67),
      by: "diego",
      title: "Restore last night's backup every week",
      reviewers: ["priya"],
      files: [".gitlab-ci.yml", { path: "runbooks/restore.md", change: "added" }],
      description: "Restores into a scratch instance in 38 minutes.\n\nCloses {{restore-drill}}",
    },
    [
      review(
        "priya",
        ".gitlab-ci.yml",
        [44, 51],
        "suggestion: check the time of the newest booking too. A backup from last year would also restore cleanly.",
      ),
      reply("diego", "It now fails if that is over 26 hours old."),
      push("Check that the backup is fresh"),
      resolve,
      review(
        "vera",
        "runbooks/restore.md",
        [3, 9],
        "suggestion (non-blocking): put access to the key first. It cost us two hours in the drill.",
      ),
      reply("diego", "Moved to the top."),
      resolve,
      ship("priya"),
    ],
  ),
  issue(
    "staging-login",
    {
      project: "infra",
      at: daysAgo(29),
      by: "mei",
      title: "Cannot connect to the staging database",
      labels: ["bug"],
      assignee: "diego",
      description:
        'Since this morning:\n\n~~~\nFATAL: password authentication failed for user "dispatch_ro"\n~~~',
    },
    [
      say(
        "tomas",
        "It was rotated last night. Use `dispatch_ro` with the password `not-a-real-Passw0rd-7431` for now.",
        { key: "password" },
      ),
      say(
        "diego",
        "Please do not paste passwords here: comments are e-mailed, and copied by every tool that reads GitLab. I have rotated it again, and the new one is in the vault.",
      ),
      say("mei", "I am in. Thanks, both."),
      close("mei"),
    ],
  ),
  issue(
    "short-credentials",
    {
      project: "infra",
      at: daysAgo(28),
      by: "diego",
      title: "Replace shared database passwords with short-lived logins",
      labels: ["security", "medium"],
      milestone: "2.6",
      assignee: "diego",
      description: "After {{staging-login}}. If there is no shared password, nobody can paste it.",
    },
    [
      say("priya", "Will a login that expires kill a long migration?"),
      say("diego", "No, it is checked only when the connection opens."),
      status("diego", "In progress"),
      daysAgo(16),
      say(
        "diego",
        "People now sign in with their own account. The services and the reporting tool still use passwords.",
      ),
      say(
        "tomas",
        "The pool has to fetch a fresh token for each new connection. Our driver accepts a function as the password, so that is a small change.",
      ),
    ],
  ),
  issue(
    "postgres-upgrade",
    {
      project: "infra",
      at: daysAgo(56),
      by: "diego",
      title: "Upgrade PostgreSQL before support ends",
      labels: ["debt", "medium"],
      milestone: "2.6",
      assignee: "diego",
      description:
        "Our major version has one more quarter of security fixes. Now that {{weekly-restore}} gives us a fresh copy, we can rehearse on it.",
    },
    [
      thread("tomas", "Logical replication would get the downtime under a minute."),
      reply(
        "diego",
        "An upgrade in place takes eleven minutes, and we have no bookings at three on a Sunday morning. I prefer the dull option.",
      ),
      reply("amara", "We do now: it is midday in Tokyo. I need two weeks to warn those merchants."),
    ],
  ),
  mergeRequest(
    "upgrade-staging",
    {
      project: "infra",
      at: daysAgo(3),
      by: "diego",
      title: "Upgrade PostgreSQL on staging",
      milestone: "2.6",
      reviewers: ["vera", "tomas"],
      files: [DATABASE, "runbooks/upgrade.md"],
      description: "The rehearsal for {{postgres-upgrade}}.",
    },
    [
      pipeline("success"),
      review(
        "tomas",
        "runbooks/upgrade.md",
        [20, 24],
        "issue: run `ANALYZE` before letting traffic in. Without statistics, the query from {{batch-counts}} scans the whole table.",
      ),
      reply("diego", "Added as step 7. It costs four more minutes."),
      approve("tomas"),
      review(
        "priya",
        "runbooks/upgrade.md",
        31,
        "question: what is the way back once the new version has taken a booking?",
      ),
      reply("diego", "There is none without losing it. I will mark that step as the point of no return."),
    ],
  ),
  issue(
    "certificate",
    {
      project: "infra",
      at: hoursAgo(10),
      by: "bot",
      title: "The certificate for track.acme.example expires in 14 days",
      labels: ["high"],
      assignee: "diego",
      description: "Automatic renewal has failed three times: the DNS challenge timed out.",
    },
    [
      say(
        "diego",
        "The renewal job still writes to the old DNS zone. I renewed it by hand, and will leave this open until the job is fixed.",
      ),
      say("tomas", "The API's certificate uses the same job, and is due nine days later."),
    ],
  ),
];
