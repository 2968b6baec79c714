/** Each error code's exit code and HTTP status. Both are part of the public contract. */
export const ERROR_CODES = {
  INTERNAL: { exit: 1, status: 500 },
  USAGE: { exit: 2, status: 400 },
  TOO_LARGE: { exit: 2, status: 413 },
  UNAUTHORIZED: { exit: 2, status: 401 },
  FORBIDDEN: { exit: 2, status: 403 },
  SETTINGS: { exit: 3, status: 500 },
  TOKEN_REFUSED: { exit: 4, status: 502 },
  GITLAB_UNREACHABLE: { exit: 5, status: 502 },
  PARTIAL: { exit: 6, status: 502 },
  BUSY: { exit: 7, status: 503 },
  NOT_READY: { exit: 7, status: 503 },
  TIMED_OUT: { exit: 7, status: 503 },
  DATABASE_UNREACHABLE: { exit: 8, status: 503 },
  LOG_DAMAGED: { exit: 8, status: 500 },
  LOG_UNREACHABLE: { exit: 8, status: 503 },
  DISK_FULL: { exit: 8, status: 507 },
  NOT_FOUND: { exit: 17, status: 404 },
  AMBIGUOUS: { exit: 18, status: 409 },
  CHECK_FAILED: { exit: 19, status: 409 },
  INTERRUPTED: { exit: 130, status: 503 },
} as const;

export type ErrorCode = keyof typeof ERROR_CODES;

interface ErrorDetails {
  /** How to fix it, as a sentence. */
  suggestion?: string;
  /** Commands to run. */
  actions?: string[];
  candidates?: string[];
}

export interface ErrorBody extends Required<ErrorDetails> {
  code: ErrorCode;
  message: string;
}

/** A failure that labbook can explain. Anything else that is thrown is a bug, or the system's. */
export class LabbookError extends Error {
  readonly code: ErrorCode;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }
}

/** `takes` ends the sentence "It takes …". */
export const refused = (name: string, value: unknown, takes: string, details: ErrorDetails = {}) =>
  new LabbookError("USAGE", `${name} cannot be ${JSON.stringify(String(value).slice(0, 80))}.`, {
    ...details,
    suggestion: `It takes ${takes}.`,
  });

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `code` of a system or database error, such as `ENOENT` or `42P01`. */
export function systemCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === "string" ? code : undefined;
}

// 53100 is PostgreSQL's disk_full.
const NO_SPACE = new Set(["ENOSPC", "EDQUOT", "EFBIG", "53100"]);
const NO_ACCESS = new Set(["EACCES", "EPERM", "EROFS", "ENOTDIR", "EEXIST"]);

export function explain(error: unknown): LabbookError {
  if (error instanceof LabbookError) return error;
  const code = systemCode(error) ?? "";
  if (NO_SPACE.has(code)) {
    return new LabbookError("DISK_FULL", `The disk is full (${messageOf(error)}).`, {
      suggestion: "Free some space and run the command again. Everything recorded so far is safe.",
    });
  }
  if (NO_ACCESS.has(code)) {
    return new LabbookError("SETTINGS", `A file or folder cannot be used (${messageOf(error)}).`, {
      suggestion: "Check its owner and permissions, or point LABBOOK_HOME at a folder that you can write to.",
    });
  }
  return new LabbookError("INTERNAL", messageOf(error), {
    suggestion: "This is a bug in labbook. Run it again with LABBOOK_DEBUG=1 for a stack trace to report.",
  });
}

export function toErrorBody(error: unknown): ErrorBody {
  const { code, message, details } = explain(error);
  return {
    code,
    message,
    suggestion: details.suggestion ?? "",
    actions: details.actions ?? [],
    candidates: details.candidates ?? [],
  };
}

export const fromErrorBody = ({ code, message, ...details }: ErrorBody): LabbookError =>
  new LabbookError(code, message, details);
