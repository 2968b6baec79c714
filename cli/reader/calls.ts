/** An engine's methods as messages, for an engine in another thread or process. */
import { type ErrorBody, fromErrorBody, toErrorBody } from "../../base/errors.ts";
import type { Engine } from "../../queries/engine.ts";

/** An engine that someone else opens and closes. */
export type Reader = Omit<Engine, "stop" | "close">;

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

export type Reply = { id: number; value?: unknown; error?: ErrorBody };

export type Send = (method: string, args: unknown[]) => Promise<unknown>;

/** `then` is left out, or awaiting the reader would call it. */
export const readerOver = (send: Send): Reader =>
  new Proxy({} as Reader, {
    get: (_, method) => (method === "then" ? undefined : (...args: unknown[]) => send(String(method), args)),
  });

export const replyTo = (id: number, work: Promise<unknown>): Promise<Reply> =>
  work.then(
    (value) => ({ id, value }),
    (error) => {
      if (process.env.LABBOOK_DEBUG) console.error(error);
      return { id, error: toErrorBody(error) };
    },
  );

/** The calls that wait for their replies. */
export function createPending() {
  const waiting = new Map<
    number,
    { call: Call; resolve(value: unknown): void; reject(error: unknown): void }
  >();
  let lastId = 0;
  function reject(id: number, error: unknown): void {
    waiting.get(id)?.reject(error);
    waiting.delete(id);
  }
  return {
    calls: (): Call[] => [...waiting.values()].map(({ call }) => call),
    start: (method: string, args: unknown[], post: (call: Call) => void) =>
      new Promise((resolve, reject) => {
        const call = { id: ++lastId, method, args };
        waiting.set(call.id, { call, resolve, reject });
        post(call);
      }),
    settle({ id, value, error }: Reply): void {
      if (error) reject(id, fromErrorBody(error));
      waiting.get(id)?.resolve(value);
      waiting.delete(id);
    },
    reject,
    rejectAll(error: unknown): void {
      for (const id of [...waiting.keys()]) reject(id, error);
    },
  };
}
