import type { Context } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";

const HEADERS = {
  "Content-Type": "text/html; charset=utf-8",
  "Content-Security-Policy":
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  // With no-referrer a browser would post the sign-in form with a null Origin, which is refused.
  "Referrer-Policy": "same-origin",
  "X-DNS-Prefetch-Control": "off",
};

/** Every HTML document is sent through this, so none goes without the policy. */
export const pageReply = (c: Context, document: string, status: ContentfulStatusCode = 200): Response =>
  c.body(document, status, HEADERS);
