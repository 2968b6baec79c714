/** Says what PostgreSQL's failures mean, naming the server but never the password. */
import { LabbookError, messageOf, systemCode } from "../../base/errors.ts";

const SETTING = "LABBOOK_DATABASE_URL";

export const badUrl = (cause: string) =>
  new LabbookError("SETTINGS", `${SETTING} cannot be used: ${cause}.`, {
    suggestion:
      "It takes postgres://user:password@host:port/database. Percent-encode any of @ / # ? % in it.",
  });

/** A connection exception, too many connections, or a server that is stopping or starting. */
export const isConnectionCode = (error: unknown) => /^(080|53300|57P0)/.test(systemCode(error) ?? "");

export function unreachable(server: string, error: unknown): LabbookError {
  const cause = messageOf(error) || systemCode(error);
  // A wrong password, user or database name: trying again will not help.
  if (/^(28|3D000|42501)/.test(systemCode(error) ?? "") || cause?.startsWith("SASL")) {
    return new LabbookError("SETTINGS", `PostgreSQL at ${server} refused the connection (${cause}).`, {
      suggestion: `Check the user, password and database in ${SETTING}. labbook does not create the database.`,
    });
  }
  return new LabbookError("DATABASE_UNREACHABLE", `PostgreSQL at ${server} cannot be reached (${cause}).`, {
    suggestion: `Check that it is running, and the host and port in ${SETTING}. The log is not affected.`,
  });
}

export const notLeading = (server: string) =>
  new LabbookError("BUSY", `This process is not the one that projects into PostgreSQL at ${server}.`, {
    suggestion: "Run the command on the server that does, or stop that server first.",
  });

/** Other errors pass as they are, because callers tell them apart by their SQLSTATE. */
export function explainStatement(server: string, error: unknown): unknown {
  const code = systemCode(error);
  if (code === "57014") {
    return new LabbookError("TIMED_OUT", "The query ran out of time and was stopped.", {
      suggestion: "Narrow it with a filter, or raise LABBOOK_QUERY_TIMEOUT.",
    });
  }
  if (code !== "42501") return error;
  return new LabbookError("SETTINGS", `PostgreSQL at ${server} refused a statement (${messageOf(error)}).`, {
    suggestion: `The user in ${SETTING} must be able to create schemas, and must own labbook's.`,
  });
}
