// What every EventLog must do, whatever stores it.
import { randomBytes } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { eventAt, holds } from "../../log/event-log.ts";
import { EMPTY_HEAD, seal, sha256, toLine } from "../../log/line.ts";
import { draft, drafts, headOf, NO_WAIT, range, readAll, write } from "./events.ts";

/** `freshPlace` returns a function that opens one more handle on the same new, empty log. */
export function logContract(freshPlace) {
  function place() {
    const open = freshPlace();
    return async () => {
      const log = await open();
      onTestFinished(() => log.close());
      return log;
    };
  }

  test("a log that was never written is empty", async () => {
    const log = await place()();
    expect(await log.head()).toEqual({ position: 0, hash: "0".repeat(64) });
    expect(await readAll(log)).toEqual([]);
    expect(await holds(log, EMPTY_HEAD)).toBe(true);
  });

  test("positions run from 1, and each hash covers the one before", async () => {
    const open = place();
    const written = [
      ...(await write(await open(), drafts(2), drafts(1))),
      ...(await write(await open(), drafts(2))),
    ];
    const log = await open();
    expect(await readAll(log)).toEqual(written);
    expect(written.map(({ position }) => position)).toEqual([1, 2, 3, 4, 5]);
    const chained = written.reduce((previous, { header }) => sha256(previous + header), EMPTY_HEAD.hash);
    expect(await log.head()).toEqual({ position: 5, hash: chained });
    expect(await holds(log, headOf(written[2]))).toBe(true);
    expect(await holds(log, { position: 3, hash: chained })).toBe(false);
    expect(await holds(log, { position: 6, hash: chained })).toBe(false);
  });

  test("another handle sees an append as soon as it is acknowledged", async () => {
    const open = place();
    const [reader, writer] = [await open(), await (await open()).openWriter(NO_WAIT)];
    for (const position of range(1, 20)) {
      const [event] = await writer.append(drafts(1));
      expect(writer.head()).toEqual(headOf(event));
      expect(await reader.head()).toEqual(headOf(event));
      expect(await readAll(reader, position)).toEqual([event]);
    }
    await writer.close();
  });

  test("appends made at once stand together, in the order of the calls", async () => {
    const log = await place()();
    const writer = await log.openWriter(NO_WAIT);
    const appends = range(0, 49).map((call) => writer.append([draft(`[${call},0]`), draft(`[${call},1]`)]));
    await writer.close();
    const stored = await readAll(log);
    expect(stored).toEqual((await Promise.all(appends)).flat());
    expect(stored.map(({ body }) => body)).toEqual(range(0, 99).map((at) => `[${at >> 1},${at & 1}]`));
    await expect(writer.append(drafts(1))).rejects.toThrow("closed");
  });

  test("a read starts at any position, and gives no empty chunk", async () => {
    const log = await place()();
    const written = await write(log, ...range(1, 30).map((at) => drafts(1 + ((at * 7) % 5))));
    for (const event of written) expect(await eventAt(log, event.position)).toEqual(event);
    for (const from of [0, 1, 2, 41, written.length, written.length + 1, written.length + 1000]) {
      const chunks = [];
      for await (const chunk of log.read(from)) chunks.push(chunk);
      expect(chunks.flat()).toEqual(written.filter(({ position }) => position >= from));
      expect(chunks).not.toContainEqual([]);
    }
  });

  test("bodies come back byte for byte", async () => {
    const log = await place()();
    const bodies = [
      undefined,
      "null",
      '{"id":9007199254740993,"price":1.50}',
      JSON.stringify({ text: "\0 \u2028 \r\n é 🧪 \ud800", body_digest: 1, hash: "x", body: null }),
      JSON.stringify("🧪".repeat(600_000)),
      JSON.stringify(randomBytes(2 << 20).toString("base64")),
    ];
    await write(log, bodies.map(draft));
    const digests = bodies.map((body) => (body === undefined ? null : sha256(body)));
    const stored = await readAll(log);
    expect(stored.map(({ body }) => (body === null ? null : sha256(body)))).toEqual(digests);
    expect(stored.map(({ body_digest }) => body_digest)).toEqual(digests);
    expect(await log.head()).toEqual(headOf(stored.at(-1)));
    for (const { position, hash } of stored) expect((await eventAt(log, position)).hash).toBe(hash);
  });

  test("an append with one bad draft stores nothing, and the writer goes on", async () => {
    const log = await place()();
    const writer = await log.openWriter(NO_WAIT);
    await expect(writer.append([draft("1"), { type: "fetch", run: 1, data: {} }])).rejects.toThrow();
    await expect(writer.append([draft("1"), draft("[\n]")])).rejects.toThrow();
    expect(await writer.append([])).toEqual([]);
    const written = await writer.append(drafts(1));
    await writer.close();
    expect(await readAll(log)).toEqual(written);
  });

  test("sealed events are stored unchanged, and only where they continue the chain", async () => {
    const events = [];
    for (const each of drafts(4)) events.push(seal(each, events.at(-1) ?? EMPTY_HEAD, new Date(0)));
    const log = await place()();
    const writer = await log.openWriter(NO_WAIT);
    await writer.appendSealed(events.slice(0, 2));
    const stranger = seal(draft("0"), { position: 2, hash: "f".repeat(64) }, new Date(0));
    for (const wrong of [[events[1]], [events[3]], [stranger], [events[2], events[2]]]) {
      await expect(writer.appendSealed(wrong)).rejects.toMatchObject({ code: "LOG_DAMAGED" });
    }
    await writer.appendSealed(events.slice(2));
    events.push(...(await writer.append(drafts(1))));
    await writer.close();
    expect((await readAll(log)).map(toLine)).toEqual(events.map(toLine));
  });

  test("a follower wakes for an append, and when it is told to stop", async () => {
    const open = place();
    const follower = await open();
    const stop = new AbortController();
    const woken = follower.waitFor(2, stop.signal).then(() => follower.head());
    const never = follower.waitFor(3, stop.signal);
    const written = await write(await open(), drafts(1), drafts(1));
    expect(await woken).toEqual(headOf(written[1]));
    stop.abort();
    await never;
  });

  test("of two writers only one can append, and the other is told that the log is busy", async () => {
    const open = place();
    const first = await (await open()).openWriter(NO_WAIT);
    const before = await first.append(drafts(1));
    const second = (await open()).openWriter(NO_WAIT);
    await second.catch(() => {});
    const outcomes = await Promise.allSettled([
      first.append(drafts(2)),
      second.then((it) => it.append(drafts(3))),
    ]);
    await Promise.allSettled([first.close(), second.then((it) => it.close())]);
    expect(outcomes.flatMap(({ reason }) => reason?.code ?? [])).toEqual(["BUSY"]);
    expect(await readAll(await open())).toEqual([...before, ...outcomes.flatMap(({ value }) => value ?? [])]);
  });
}
