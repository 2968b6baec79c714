// tests/fixtures/log-v1 is a log that labbook 0.1.0 wrote from the sandbox, and the answers that it gave.
// Never make either again: users have such logs. An answer may gain fields, and nothing else.
import { cpSync, readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { verifyLog } from "../../log/verify.ts";
import { loadLedger } from "../../producers/ledger/load.ts";
import { createRedactor } from "../../producers/redaction/rule.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";

const FIXTURE = new URL("../fixtures/log-v1/", import.meta.url);
const { now, head, answers } = JSON.parse(readFileSync(new URL("answers.json", FIXTURE), "utf8"));

const mirror = await createMirror(createWorld({ now }));
cpSync(new URL("log", FIXTURE), mirror.settings.home.log, { recursive: true });
afterAll(mirror.close);

test("the log verifies to its head", async () => {
  expect(await verifyLog(mirror.log)).toEqual({ head, redactions: 1, damage: undefined });
});

test.each(answers)("$query $input answers as it did", async ({ query, input, data }) => {
  expect((await mirror.ask(query, input)).data).toMatchObject(data);
});

test("its redaction's fingerprints still tell a quotation", async () => {
  const redacted = createRedactor(await loadLedger(mirror.log, mirror.settings.home.cache));
  const body = { text: JSON.stringify([{ id: 1, body: "Was it Example1234 or not?" }]) };
  expect(redacted({ data: { subject: { kind: "discussions" } }, body }).body.json).toEqual([
    { id: 1, body: "Was it [redacted] or not?" },
  ]);
});
