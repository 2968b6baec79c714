import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { createFileLog } from "../../log/file/file-log.ts";
import { segmentAt } from "../../log/file/segment.ts";
import { checkLink, EMPTY_HEAD, fromLine, seal, toLine } from "../../log/line.ts";
import { draft, drafts, readAll, write } from "../log/events.ts";
import { damaged, fuzz, orRefusal, textOf } from "./setup.ts";

const FRAMING = [
  ',"body_digest":',
  ',"hash":"',
  '","body":',
  '{"v":1,',
  "null",
  "}",
  '"',
  ",",
  "0",
  "a".repeat(64),
];
const now = () => new Date(0);

test("a line reads back as it was written, even when its data imitates the framing", () => {
  fuzz(
    fc.property(textOf(FRAMING), fc.option(textOf(FRAMING)), (path, said) => {
      const given = draft(said === null ? undefined : JSON.stringify({ said, body_digest: 1, hash: said }));
      given.data.request.path = path;
      const event = seal(given, EMPTY_HEAD, now());
      expect(fromLine(toLine(event), 1)).toEqual(event);
    }),
  );
});

test("a changed line is refused, or fails its hash, unless only its body has changed", () => {
  const event = seal(draft('{"a":1}'), EMPTY_HEAD, now());
  fuzz(
    fc.property(fc.oneof(damaged([toLine(event)], FRAMING), textOf(FRAMING)), (line) => {
      orRefusal(() => {
        const read = fromLine(line, 1);
        checkLink(EMPTY_HEAD, read);
        expect({ ...read, body: event.body }).toEqual(event);
      });
    }),
  );
});

const folder = mkdtempSync(join(tmpdir(), "labbook-fuzz-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("a damaged segment is reported, and nothing but a torn end is ever passed over", async () => {
  const { file } = segmentAt(folder, 1);
  const events = await write(createFileLog({ folder, now }), drafts(2), drafts(1));
  const lastBlock = readFileSync(file).length;
  events.push(...(await write(createFileLog({ folder, now }), drafts(2))));
  const sound = readFileSync(file);

  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.nat(600).map((length) => Buffer.alloc(length)),
    fc.nat(sound.length).map((length) => sound.subarray(0, length)),
  );
  // The first bytes say what kind of file it is, so they get more than their share.
  const place = fc.oneof(fc.nat(40), fc.nat(sound.length));
  await fuzz(
    fc.asyncProperty(place, fc.nat(8), bytes, fc.boolean(), async (at, cut, put, overwrites) => {
      const rest = at + (overwrites ? put.length : cut);
      writeFileSync(file, Buffer.concat([sound.subarray(0, at), put, sound.subarray(rest)]));
      const log = createFileLog({ folder });
      const read = await readAll(log).catch((error) => void expect(error.code).toBe("LOG_DAMAGED"));
      const head = await log.head().catch((error) => void expect(error.code).toBe("LOG_DAMAGED"));
      if (!read) return;
      expect(read).toEqual(events.slice(0, read.length));
      expect(head.position).toBe(read.length);
      if (rest <= lastBlock) expect(read).toHaveLength(events.length);
    }),
    120,
  );
});
