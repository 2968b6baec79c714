import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scheduleOf } from "../../cli/commands/cron/line.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { createWorld, serveSandbox } from "../../sandbox/index.ts";
import { runCli } from "../support/cli.ts";
import { scratchFolders } from "./scratch.ts";

const folder = scratchFolders();

const FAKE = `#!/bin/sh
[ -n "$REFUSAL" ] && { echo "$REFUSAL" >&2; exit 1; }
table="\${0%/*}/table"
if [ "$1" = - ]; then /bin/cat > "$table"
elif [ -f "$table" ]; then /bin/cat "$table"
else echo "no crontab for ana" >&2; exit 1
fi
`;

/** PATH has the fake alone, so the machine's own crontab cannot be reached. */
function fakeCron(files = {}) {
  const bin = folder({ crontab: FAKE, ...files }, "bin");
  return {
    bin,
    table: () => readFileSync(join(bin, "table")),
    cli: (words, home, env = {}) =>
      runCli(["cron", ...words.split(" ")], { home, env: { ...env, PATH: bin } }),
  };
}

/** As Debian's cron: a bare % ends the command, and a backslash is taken out before % or a backslash. */
function commandIn(line) {
  const [command] = /^(\\.|[^\\%])*/.exec(line.split(" ").slice(5).join(" "));
  return command.replace(/\\(.)/g, (pair, next) => ("%\\".includes(next) ? next : pair));
}

test("an interval becomes a schedule with even gaps, or is refused", () => {
  expect(["5min", "1h", "6h", "1d"].map(scheduleOf)).toEqual([
    "*/5 * * * *",
    "0 * * * *",
    "0 */6 * * *",
    "0 0 * * *",
  ]);
  for (const typed of ["7min", "90min", "5h", "30s", "0min", "15m", "often"])
    expect(() => scheduleOf(typed)).toThrow(/cannot be/);
});

test("the line syncs a home with any name, in cron's bare environment, and status tells how it went", async () => {
  const world = createWorld();
  world.addProject({ path: "acme/api" });
  const gitlab = await serveSandbox(world);
  const cron = fakeCron({ "get-token": `#!/bin/sh\necho ${gitlab.token}\n` });
  const home = folder(
    { "config.json": '{"tokenCommand": "get-token"}' },
    "Ana's 100% $HOME `id` \\%\\\\ é #1",
  );
  const env = { GITLAB_URL: gitlab.url, GITLAB_TOKEN: gitlab.token, LABBOOK_SKIP: "todos" };
  await runCli(["sync", "acme/api", "--no-wait"], { home, env });
  await gitlab.close();

  const { json } = await cron.cli("install", home, {
    ...env,
    LABBOOK_RETRY_FOR: "1ms",
    HTTP_PROXY: "http://ana:pw@127.0.0.1:9",
  });
  const line = cron.table().toString();
  expect(line).toMatch(/^\*\/15 \* \* \* \* .*LABBOOK_SKIP=todos.*\n$/);
  expect(line).not.toMatch(new RegExp(`${gitlab.token}|pw@`));
  expect(json.meta.warnings).toEqual([expect.stringContaining("HTTP_PROXY holds a password")]);

  const ran = spawnSync("/bin/sh", ["-c", commandIn(line.trim())], {
    env: { PATH: "/usr/bin:/bin" },
    cwd: "/",
  });
  expect({ code: ran.status, mail: `${ran.stdout}${ran.stderr}` }).toEqual({ code: 5, mail: "" });
  const triggers = [];
  for await (const events of createFileLog({ folder: join(home, "log") }).read(1)) {
    triggers.push(...events.flatMap(({ data }) => data.trigger ?? []));
  }
  expect(triggers).toEqual(["cli", "cron"]);
  expect((await cron.cli("status", home)).json).toMatchObject({
    data: {
      installed: true,
      schedule: "*/15 * * * *",
      last_error: expect.stringContaining("cannot be reached"),
    },
    meta: { warnings: [] },
  });
});

test("other lines stay byte for byte, and each home has one line", async () => {
  const theirs = Buffer.from("MAILTO=ana\n\n# caf\xe9\n0 1 * * * labbook sync # labbook\n", "latin1");
  const cron = fakeCron({ table: theirs });
  const [work, hobby] = [folder(), folder()];
  const first = await cron.cli("install", work, { GITLAB_TOKEN: "abc123" });
  expect(first.json.meta.warnings).toEqual([expect.stringContaining("will have no token")]);
  const other = await cron.cli("install", hobby);
  const again = await cron.cli("install --every 2h", work);
  const withLines = (...results) =>
    Buffer.concat([theirs, ...results.map(({ json }) => Buffer.from(`${json.data.line}\n`))]);
  expect(cron.table()).toEqual(withLines(again, other));
  expect((await cron.cli("uninstall", work)).json.data.removed).toBe(true);
  expect(cron.table()).toEqual(withLines(other));
});

test("nothing is written where the crontab cannot be read, or the line would not work", async () => {
  const cron = fakeCron({ table: "@daily backup\n" });
  const failures = await Promise.all([
    cron.cli("install", folder(), { REFUSAL: "Permission denied" }),
    cron.cli("install", folder({}, "two\nlines")),
    cron.cli("install", folder({}, `${"long/".repeat(200)}home`)),
    runCli(["cron", "status"], { home: folder(), env: { PATH: folder() } }),
  ]);
  expect(failures.map(({ code, error }) => `${code} ${error.message}`)).toEqual(
    [/^3 .*Permission denied/, /^3 .*cannot hold/, /^3 .*998 bytes/, /^3 .*no crontab program/].map((each) =>
      expect.stringMatching(each),
    ),
  );
  expect(cron.table().toString()).toBe("@daily backup\n");
});
