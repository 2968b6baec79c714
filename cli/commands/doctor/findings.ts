import { toErrorBody } from "../../../base/errors.ts";

export interface Finding {
  /** Only `failed` makes the exit code 19. */
  status: "ok" | "warning" | "failed" | "skipped";
  message: string;
  fix: string | null;
}

export type Check = Finding & { check: string };

export const ok = (message: string): Finding => ({ status: "ok", message, fix: null });
export const skipped = (message: string): Finding => ({ status: "skipped", message, fix: null });
export const warning = (message: string, fix: string): Finding => ({ status: "warning", message, fix });
export const failed = (message: string, fix: string): Finding => ({ status: "failed", message, fix });

export function failure(thrown: unknown): Finding {
  const { message, suggestion, actions } = toErrorBody(thrown);
  return failed(
    message,
    [suggestion, ...actions.slice(0, 1).map((action) => `Run \`${action}\`.`)].join(" ").trim(),
  );
}

/** Runs a check and keeps what it finds. One that throws has failed. It gives whether the check passed. */
export type Examine = (check: string, work: () => Promise<Finding[]> | Finding[]) => Promise<boolean>;
