import { changeConfigFile } from "../../../base/config-file.ts";
import { LabbookError } from "../../../base/errors.ts";
import { makePrivateFolder } from "../../../base/home.ts";
import { loadSettings, type Settings, variableOf } from "../../../base/settings.ts";
import { type Ledger, mirroredProjects } from "../../../producers/ledger/ledger.ts";
import { loadLedger } from "../../../producers/ledger/load.ts";
import { expiryNotice, type TokenFacts } from "../../../producers/probe.ts";
import { instanceNamedBy } from "../../../producers/targets.ts";
import type { Invocation } from "../../shell/command.ts";
import { folderOfProgram, shellWord } from "../../shell/programs.ts";
import { withLog } from "../../shell/with-log.ts";
import { dotted, fields, paragraphs } from "../../views/kit/index.ts";
import { askPerson, takeProposal } from "./prompts.ts";
import { projectAmong, readRemotes } from "./remotes.ts";
import { acceptInstance, acceptProject, acceptToken } from "./steps.ts";

async function settle({ settings, options }: Invocation, ledger: Ledger) {
  const isAsking = !options.yes && process.stdin.isTTY && process.stderr.isTTY;
  const unless = (flag: unknown) => (isAsking && flag === undefined ? askPerson : takeProposal);
  const named = options.project as string | undefined;
  const remotes = await readRemotes();

  const recorded = mirroredProjects(ledger).length > 0 ? ledger.gitlabUrl : null;
  const known = settings.gitlabUrl ?? recorded ?? instanceNamedBy([named ?? ""]);
  const proposed = known ?? instanceNamedBy(remotes);
  // A clone can come from anywhere, and its host would get the token.
  if (proposed && !known && !isAsking && !options.yes) {
    throw new LabbookError(
      "USAGE",
      `The git remote is on ${proposed}, which nobody has confirmed as your GitLab.`,
      {
        suggestion: "Add --yes if it is, or name yours with --gitlab-url.",
        actions: [`labbook init --gitlab-url ${shellWord(proposed)}`],
      },
    );
  }
  const gitlabUrl = await unless(options.gitlabUrl)("GitLab's URL", proposed, (typed) =>
    acceptInstance(typed, settings, ledger),
  );

  const offersGlab = isAsking && !settings.gitlabToken && folderOfProgram("glab");
  const glab = offersGlab ? `glab config get token --host ${shellWord(new URL(gitlabUrl).host)}` : undefined;
  const { tokenCommand, gitlabToken, facts } = await unless(options.tokenCommand)(
    `A command that prints your token (- for ${settings.gitlabToken ? "the token that is set" : "none"})`,
    settings.tokenCommand ?? glab,
    (typed) => acceptToken(typed, { ...settings, gitlabUrl }, ledger),
  );

  const defaultProject = await unless(named)(
    "The default project (- for none)",
    named ?? settings.defaultProject ?? projectAmong(remotes, gitlabUrl),
    (typed) => acceptProject(typed, { ...settings, gitlabUrl, gitlabToken }),
  );
  return { chosen: { gitlabUrl, tokenCommand, defaultProject }, facts };
}

function warningsOn(facts: TokenFacts | undefined, chosen: Partial<Settings>, home: string): string[] {
  const later = loadSettings({ home });
  const overridden = (["gitlabUrl", "tokenCommand", "defaultProject"] as const).filter(
    (key) => later[key] !== chosen[key],
  );
  return [
    !facts &&
      "No token is set, so only public projects can be mirrored. Set GITLAB_TOKEN, or give --token-command.",
    facts && expiryNotice(facts),
    facts?.scopes?.includes("api") && "The token can also write. labbook only reads, so read_api is enough.",
    facts?.scopes === null && "GitLab does not tell this kind of token's scopes or expiry.",
    ...overridden.map((key) => `${variableOf(key)} is set, and wins over the saved ${key}.`),
  ].filter((warning) => typeof warning === "string");
}

export async function run(invocation: Invocation): Promise<void> {
  const { settings, options, print } = invocation;
  const { home } = settings;
  const ledger = await withLog(settings, (log) => loadLedger(log, home.cache));
  const { chosen, facts } = await settle(invocation, ledger);
  makePrivateFolder(home.root);
  await changeConfigFile(home.config, chosen);

  const data = {
    config: home.config,
    gitlab_url: chosen.gitlabUrl,
    user: facts?.user.username ?? null,
    scopes: facts?.scopes ?? null,
    expires_at: facts?.expires_at ?? null,
    token_command: chosen.tokenCommand ?? null,
    default_project: chosen.defaultProject ?? null,
    next: `labbook sync ${shellWord(chosen.defaultProject ?? "GROUP/PROJECT")}${options.home ? ` --home ${shellWord(home.root)}` : ""}`,
  };
  await print({ data, meta: { warnings: warningsOn(facts, chosen, home.root) } }, (saved, screen) =>
    paragraphs(
      fields(
        [
          ["GitLab", saved.gitlab_url],
          [
            "Token",
            dotted(
              saved.user && `@${saved.user}`,
              saved.scopes?.join(", "),
              saved.expires_at && `until ${saved.expires_at}`,
            ),
          ],
          ["Token from", saved.token_command],
          ["Project", saved.default_project],
          ["Saved in", saved.config],
        ],
        screen,
      ),
      `Next: ${screen.style.bold(saved.next)}`,
    ),
  );
}
