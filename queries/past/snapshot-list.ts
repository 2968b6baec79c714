/** The named snapshots. The list outlives the tables, which the projector builds from it. */
import { DURATION_FORMS, parseDuration } from "../../base/duration.ts";
import { LabbookError, refused } from "../../base/errors.ts";
import type { StateList } from "../../projections/state.ts";
import { checkName } from "../names.ts";
import { LATEST } from "../parts/time.ts";
import type { Moment } from "./when.ts";

export interface Snapshot extends Moment {
  name: string;
  /** As it was typed. */
  at: string;
  created_at: string;
  expires_at: string | null;
}

export interface SnapshotRequest {
  name: string;
  at: string;
  ttl?: string | undefined;
}

function expiryOf(ttl: string | undefined, now: Date): string | null {
  if (ttl === undefined) return null;
  const ms = parseDuration(ttl);
  if (ms) return new Date(Math.min(now.getTime() + ms, Date.parse(LATEST))).toISOString();
  throw refused("--ttl", ttl, DURATION_FORMS);
}

export function createSnapshotList(list: StateList<Snapshot>, now: () => Date) {
  const unexpired = (all: Snapshot[]) =>
    all.filter(({ expires_at }) => !expires_at || expires_at > now().toISOString());
  const all = async () => unexpired(await list.read());

  async function find(name: string): Promise<Snapshot> {
    const known = await all();
    const found = known.find((each) => each.name === name);
    if (found) return found;
    throw new LabbookError("NOT_FOUND", `There is no snapshot ${JSON.stringify(name.slice(0, 80))}.`, {
      suggestion: "It may have expired. `labbook snapshot list` shows those that exist.",
      candidates: known.map((each) => each.name),
    });
  }

  return {
    all,
    find,
    async add({ name, at, ttl }: SnapshotRequest, moment: Moment): Promise<Snapshot> {
      const created_at = now().toISOString();
      const snapshot = {
        name: checkName(name, "snapshot"),
        at,
        ...moment,
        created_at,
        expires_at: expiryOf(ttl, now()),
      };
      await list.change((stored) => {
        if (!unexpired(stored).some((each) => each.name === name)) return [...unexpired(stored), snapshot];
        throw new LabbookError("USAGE", `There is already a snapshot named ${name}.`, {
          suggestion: "Choose another name, or delete that one first.",
          actions: [`labbook snapshot delete ${name}`],
        });
      });
      return snapshot;
    },
    async remove(name: string): Promise<Snapshot> {
      const snapshot = await find(name);
      await list.change((stored) => unexpired(stored).filter((each) => each.name !== name));
      return snapshot;
    },
  };
}
