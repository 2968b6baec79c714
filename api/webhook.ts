/** GitLab's webhooks. A body is only ever a hint of what to fetch: nothing in it is stored or believed. */
import { createHmac, hash, timingSafeEqual } from "node:crypto";
import type { Context } from "hono";
import { LabbookError } from "../base/errors.ts";
import { type Hint, readHint } from "../gitlab/webhook.ts";

const REMEMBERED_DELIVERIES = 10_000;

const isSame = (a: string, b: string) =>
  timingSafeEqual(hash("sha256", a, "buffer"), hash("sha256", b, "buffer"));

/** GitLab sends the secret itself, or with a `whsec_` token a signature as in Standard Webhooks. */
function isAuthentic(c: Context, body: string, secret: string): boolean {
  if (isSame(c.req.header("x-gitlab-token") ?? "", secret)) return true;
  if (!secret.startsWith("whsec_")) return false;
  const signed = `${c.req.header("webhook-id")}.${c.req.header("webhook-timestamp")}.${body}`;
  const signature = createHmac("sha256", Buffer.from(secret.slice("whsec_".length), "base64"))
    .update(signed)
    .digest("base64");
  return (c.req.header("webhook-signature") ?? "").split(" ").some((each) => isSame(each, `v1,${signature}`));
}

function parse(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    throw new LabbookError("USAGE", "The webhook's body is not JSON.", {
      suggestion: "Send it with no custom template.",
    });
  }
}

export function createWebhook(secret: string | undefined, onHint: (hint: Hint) => void) {
  const seen = new Set<string>();
  return async (c: Context): Promise<Response> => {
    if (!secret) {
      throw new LabbookError("FORBIDDEN", "Webhooks are off.", {
        suggestion: "Set LABBOOK_WEBHOOK_SECRET on the server, and the same secret token in GitLab.",
      });
    }
    const body = await c.req.text();
    if (!isAuthentic(c, body, secret)) {
      throw new LabbookError("UNAUTHORIZED", "The webhook's secret token is wrong.", {
        suggestion: "Give the webhook in GitLab the value of LABBOOK_WEBHOOK_SECRET.",
      });
    }
    const hint = readHint(parse(body));
    // Before 17.4 there is no key that stays the same across retries.
    const delivery = hash("sha256", c.req.header("idempotency-key") ?? c.req.header("webhook-id") ?? body);
    const result = seen.has(delivery) ? "repeat" : hint ? "queued" : "ignored";
    seen.add(delivery);
    for (const oldest of seen) if (seen.size <= REMEMBERED_DELIVERIES || !seen.delete(oldest)) break;
    if (hint && result === "queued") onHint(hint);
    return c.json({ ok: true, data: { result } }, 202);
  };
}
