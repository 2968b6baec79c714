import { withReader } from "../reader/connect.ts";
import type { Invocation } from "../shell/command.ts";
import { ago, table } from "../views/kit/index.ts";

export const create = (invocation: Invocation): Promise<void> =>
  withReader(invocation, async (reader) => {
    const { args, options, print } = invocation;
    const request = {
      name: args[0] ?? "",
      admin: options.admin === true,
      projects: options.projects as string[] | undefined,
    };
    await print(
      { data: await reader.createToken(request) },
      ({ token }, { style }) =>
        `${style.bold(token)}\n\nThis is the only time that it is shown. Send it as Authorization: Bearer TOKEN.\n` +
        "Every HTTP route but /healthz and the webhook now needs a token.",
    );
  });

export const list = (invocation: Invocation): Promise<void> =>
  withReader(invocation, async (reader) =>
    invocation.print(
      { data: await reader.listTokens() },
      (tokens, screen) =>
        table(
          tokens,
          [
            { title: "Name", cell: (row) => row.name, tone: "cyan" },
            { title: "Role", cell: (row) => (row.admin ? "admin" : "reader") },
            { title: "Projects", cell: (row) => row.projects?.join(", ") ?? "all", min: 12 },
            { title: "Created", cell: (row) => ago(row.created_at, screen) },
            { title: "Revoked", cell: (row) => ago(row.revoked_at, screen), tone: "red" },
          ],
          screen,
        ) || "There are no tokens, so serve answers this machine without one.",
    ),
  );

export const revoke = (invocation: Invocation): Promise<void> =>
  withReader(invocation, async (reader) =>
    invocation.print(
      { data: await reader.revokeToken(invocation.args[0] ?? "") },
      ({ name }) => `Revoked the token ${name}.`,
    ),
  );
