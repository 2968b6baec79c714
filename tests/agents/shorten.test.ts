import fc from "fast-check";
import { expect, test } from "vitest";
import { partOf } from "../../api/mcp/arguments.ts";
import { shorten, sizeOf } from "../../api/mcp/shorten.ts";
import { readToEnd } from "./setup.ts";

const ROOM = 3000;
const text = fc
  .tuple(fc.constantFrom("a", "語", "😀", '"\n', "\x01"), fc.oneof(fc.nat(5), fc.nat(2000)))
  .map(([unit, count]) => unit.repeat(count));
const note = fc.record({ id: fc.nat(), body: text });
const item = fc.record({
  title: fc.constant("Login fails"),
  description: text,
  discussions: fc.array(fc.record({ notes: fc.array(note, { maxLength: 4 }) }), { maxLength: 5 }),
});

test("every piece fits, and following the cuts gives back the whole", async () => {
  const property = fc.asyncProperty(item, async (whole) => {
    function read({ part, offset }) {
      const { data, cuts } = part
        ? shorten(partOf(whole, part, offset), ROOM, part, offset)
        : shorten(whole, ROOM, "data");
      // A text's first 200 characters are kept whatever they take, which is up to 6 bytes each.
      expect(sizeOf(data)).toBeLessThanOrEqual(ROOM + 1200);
      expect(JSON.stringify(data)).not.toMatch(/\\ud[89a-f]/);
      return { data, meta: { cuts } };
    }
    expect(await readToEnd(read)).toEqual(whole);
  });
  await fc.assert(property, { numRuns: 60 });
});
