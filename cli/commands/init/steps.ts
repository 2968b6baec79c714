/** The three things that `init` settles. Each is checked against GitLab before the next is asked for. */
import { LabbookError } from "../../../base/errors.ts";
import { gitlabUrl as urlKind } from "../../../base/setting-kinds.ts";
import type { Settings } from "../../../base/settings.ts";
import { findToken, TOKEN_FORM } from "../../../base/token.ts";
import type { Ledger } from "../../../producers/ledger/ledger.ts";
import { withProbe } from "../../../producers/probe.ts";
import { checkViewer, chooseInstance } from "../../../producers/stages/identify.ts";
import { nameOf } from "../../../producers/targets.ts";

export async function acceptInstance(
  typed: string | undefined,
  settings: Settings,
  ledger: Ledger,
): Promise<string> {
  const gitlabUrl = urlKind.read(typed);
  if (!gitlabUrl) {
    throw new LabbookError("USAGE", typed ? "That is not the URL of a GitLab." : "No GitLab is named.", {
      suggestion: `Give ${urlKind.expects}, with --gitlab-url or at the prompt.`,
    });
  }
  chooseInstance({ ...settings, gitlabUrl }, ledger, [], false);
  // The token is sent only once the host has answered as a GitLab does.
  await withProbe({ ...settings, gitlabUrl, gitlabToken: undefined }, (probe) => probe.version());
  return gitlabUrl;
}

const wouldSaveToken = () =>
  new LabbookError("USAGE", "The token command holds the token itself, which labbook does not save.", {
    suggestion: "Give a command that fetches it, such as `pass show gitlab`, or set GITLAB_TOKEN.",
  });

/** A command is tried even where GITLAB_TOKEN would win, because it is the command that is saved. */
export async function acceptToken(
  tokenCommand: string | undefined,
  settings: Settings & { gitlabUrl: string },
  ledger: Ledger,
) {
  if (tokenCommand && TOKEN_FORM.test(tokenCommand)) throw wouldSaveToken();
  const gitlabToken = tokenCommand
    ? await findToken({ ...settings, gitlabToken: undefined, tokenCommand })
    : settings.gitlabToken;
  if (gitlabToken && tokenCommand?.includes(gitlabToken)) throw wouldSaveToken();
  const facts = gitlabToken
    ? await withProbe({ ...settings, gitlabToken }, (probe) => probe.token())
    : undefined;
  checkViewer(ledger, facts?.user ?? null);
  return { tokenCommand, gitlabToken, facts };
}

export async function acceptProject(typed: string | undefined, settings: Settings & { gitlabUrl: string }) {
  if (typed === undefined) return undefined;
  const name = nameOf(typed, "project", settings.gitlabUrl);
  return (await withProbe(settings, (probe) => probe.project(name))).path;
}
