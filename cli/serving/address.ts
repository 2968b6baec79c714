/** The flags of every command that serves. */
import { DURATION_FORMS, parseDuration } from "../../base/duration.ts";
import { refused } from "../../base/errors.ts";
import { number } from "../../base/setting-kinds.ts";

export interface Address {
  host: string;
  /** Without one, the usual port, or any free one where `orAnyPort`. */
  port: number | undefined;
  syncEvery: number | undefined;
}

export function addressOf(options: Record<string, unknown>): Address {
  const ports = number(0, 65_535);
  const port = options.port === undefined ? undefined : ports.read(options.port);
  if (options.port !== undefined && port === undefined) throw refused("--port", options.port, ports.expects);
  const syncEvery = options.syncEvery === undefined ? undefined : parseDuration(String(options.syncEvery));
  if (options.syncEvery !== undefined && !syncEvery)
    throw refused("--sync-every", options.syncEvery, DURATION_FORMS);
  if (/\dm$/i.test(String(options.syncEvery)))
    throw refused("--sync-every", options.syncEvery, "min for minutes; m means months");
  const host = String(options.host ?? "127.0.0.1")
    .trim()
    .replace(/^\[(.*)\]$/, "$1");
  if (host === "") throw refused("--host", host, "an address of this machine");
  return { host, port, syncEvery };
}
