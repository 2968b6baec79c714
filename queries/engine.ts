/** The reader's core: follows the log into the database, and answers queries from it. */
import { LabbookError, systemCode } from "../base/errors.ts";
import { nearest } from "../base/nearest.ts";
import type { Settings } from "../base/settings.ts";
import { type EventLog, eventAt } from "../log/event-log.ts";
import { type Database, LIVE_SCHEMA } from "../projections/database/database.ts";
import { readCheckpoints } from "../projections/lane.ts";
import { PROJECTIONS } from "../projections/models/index.ts";
import type { Projection } from "../projections/projection.ts";
import { type Progress, startProjector } from "../projections/projector.ts";
import { catalog } from "./catalog.ts";
import type { Answer, Context } from "./definition.ts";
import { QUERIES } from "./index.ts";
import { parseInput, type RawInput } from "./input.ts";

export interface Question {
  query: string;
  input: RawInput;
  /** How long to wait for the tables to reach the log's head. Null waits for as long as that takes. */
  waitMs: number | null;
}

export interface EngineState extends Progress {
  head: number;
}

/** Every method takes and returns plain data, so that an engine can sit in another thread or process. */
export interface Engine {
  ask(question: Question): Promise<Answer>;
  state(): Promise<EngineState>;
  /** Waits until every projection has the log's present head. */
  catchUp(): Promise<EngineState>;
  /** Replays the named projections, or all, and swaps them in. */
  rebuild(names: string[]): Promise<{ projections: string[]; position: number }>;
  close(): Promise<void>;
}

export interface EngineOptions {
  db: Database;
  log: EventLog;
  settings: Settings;
  notice: (line: string) => void;
  now?: () => Date;
  projections?: Projection[];
}

/** PostgreSQL's undefined_table and undefined_column. */
const isMissingInSchema = (error: unknown) => ["42P01", "42703"].includes(systemCode(error) ?? "");

function notReady({ rebuild, position }: Progress, head: number): LabbookError {
  const done = rebuild?.position ?? position;
  const share = Math.floor((100 * done) / Math.max(head, 1));
  return new LabbookError(
    "NOT_READY",
    `The tables are being built: ${share}%, at position ${done} of ${head}.`,
    {
      suggestion: "Ask again in a moment.",
    },
  );
}

function unknown(what: string, name: string, known: string[]): LabbookError {
  const [meant] = nearest(name, known);
  return new LabbookError("USAGE", `There is no ${what} "${name}".`, {
    suggestion: meant ? `Did you mean ${meant}?` : `Choose from ${known.join(", ")}.`,
    candidates: known,
  });
}

export function createEngine(options: EngineOptions): Engine {
  const { db, log, settings, notice, now = () => new Date(), projections = PROJECTIONS } = options;
  const projector = startProjector({ db, log, projections, notice });
  const state = async () => ({ head: (await log.head()).position, ...projector.progress() });

  async function ask({ query: name, input: raw, waitMs }: Question): Promise<Answer> {
    const started = performance.now();
    const query = QUERIES.find((each) => each.name === name);
    const entry = catalog().find((each) => each.name === name);
    if (!query || !entry)
      throw unknown(
        "query",
        name,
        QUERIES.map((each) => each.name),
      );
    const input = parseInput(query, entry, raw);
    const head = (await log.head()).position;
    const patience = waitMs === null ? undefined : AbortSignal.timeout(waitMs);
    await projector.reach(head, patience);

    const prepared = await query.prepare?.(input, settings);
    const answer = () =>
      db.read(LIVE_SCHEMA, async (tx): Promise<Answer> => {
        const checkpoints = await readCheckpoints(tx);
        const position = Math.min(...checkpoints.map((each) => each.position));
        if (checkpoints.length === 0 || (position === 0 && head > 0))
          throw notReady(projector.progress(), head);
        const warnings = new Set<string>();
        const context: Context = {
          rows(statement) {
            const params: unknown[] = [];
            return tx.rows(statement.render(params), params);
          },
          now: now(),
          position,
          settings,
          seesAll: true,
          event: (at) => eventAt(log, at),
          hasWriter: () => log.hasWriter(),
          warn: (sentence) => void warnings.add(sentence),
        };
        const lag = Math.max(0, head - position);
        if (lag > 0) context.warn(`This answer is ${lag} log events behind the log.`);
        const { data, next_cursor = null, total } = await query.run(input, context, prepared);
        const elapsed_ms = Math.round(performance.now() - started);
        const meta = { elapsed_ms, position, lag, next_cursor, warnings: [...warnings] };
        return { ok: true, data, meta: total === undefined ? meta : { ...meta, total } };
      });

    try {
      return await answer();
    } catch (error) {
      if (!isMissingInSchema(error)) throw error;
      if (!(await projector.rebuilt(patience))) throw notReady(projector.progress(), head);
      return answer();
    }
  }

  async function catchUp(): Promise<EngineState> {
    const { position } = await log.head();
    await projector.rebuilt();
    await projector.reach(position);
    return state();
  }

  return {
    ask,
    state,
    catchUp,
    async rebuild(names) {
      const all = projections.map(({ name }) => name);
      const stranger = names.find((name) => !all.includes(name));
      if (stranger !== undefined) throw unknown("projection", stranger, all);
      const chosen = names.length > 0 ? names : all;
      projector.startRebuild(chosen);
      return { projections: chosen, position: (await catchUp()).position };
    },
    async close() {
      await projector.stop();
      await db.close();
    },
  };
}
