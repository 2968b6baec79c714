import { LabbookError, toErrorBody } from "../../base/errors.ts";
import { EMPTY_HEAD } from "../../log/line.ts";
import { type Verdict, verifyLog } from "../../log/verify.ts";
import type { Invocation } from "../shell/command.ts";
import { withLog } from "../shell/with-log.ts";
import { fields, lines, plural } from "../views/kit/index.ts";

function expectedHash(typed: unknown): string | undefined {
  if (typed === undefined) return undefined;
  const hash = String(typed).trim().toLowerCase();
  if (/^[\da-f]{8,64}$/.test(hash)) return hash;
  throw new LabbookError(
    "USAGE",
    `--expect takes a hash, and ${JSON.stringify(hash.slice(0, 80))} is none.`,
    {
      suggestion: "Give one that `labbook log verify` printed, or at least its first 8 digits.",
    },
  );
}

function failureOf({ damage, head }: Verdict, missing: string | undefined): LabbookError | undefined {
  if (damage) return new LabbookError("CHECK_FAILED", damage.message, damage.details);
  if (!missing) return undefined;
  const message = `No event has the hash ${missing}. The log ends at position ${head.position}.`;
  return new LabbookError("CHECK_FAILED", message, {
    suggestion: "Its end was cut off, or it is another log. Restore it from a copy.",
  });
}

export async function run({ options, settings, terminal, print }: Invocation): Promise<void> {
  const expected = expectedHash(options.expect);
  let expectedAt = expected && EMPTY_HEAD.hash === expected ? 0 : null;
  const verdict = await withLog(settings, async (log) => ({
    log: log.location,
    ...(await verifyLog(log, {
      onEvent({ position, hash }) {
        if (expected && hash.startsWith(expected)) expectedAt = position;
        if (position % 5000 === 0) terminal.progress(`Verifying the log: ${plural(position, "event")}`);
      },
    })),
  }));
  const { log, head, damage, redactions } = verdict;
  const failure = failureOf(verdict, expectedAt === null ? expected : undefined);
  const data = {
    log,
    intact: !failure,
    // A hash from a damaged log must not be noted as its head.
    position: damage ? null : head.position,
    hash: damage ? null : head.hash,
    redactions,
    first_bad_position: damage?.position ?? null,
    expected_position: expectedAt,
  };
  const report = { data, meta: { position: head.position }, error: failure && toErrorBody(failure) };
  await print(report, (shown, screen) =>
    lines(
      shown.intact && screen.style.green(shown.position ? "The log is intact." : "The log is empty."),
      fields(
        [
          ["Log", shown.log],
          ["Events", shown.position],
          ["Redactions", shown.redactions || null],
          ["Expected hash at", shown.expected_position],
          ["First bad position", shown.first_bad_position],
        ],
        screen,
      ),
      // It is there to be copied, so it is never wrapped.
      shown.hash && `${screen.style.dim("Head hash")}\n${shown.hash}`,
    ),
  );
}
