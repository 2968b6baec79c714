/** The checks that ask GitLab. Each is skipped where one that it rests on has failed. */
import pLimit from "p-limit";
import { explain } from "../../../base/errors.ts";
import type { Settings } from "../../../base/settings.ts";
import { findToken } from "../../../base/token.ts";
import { type Ledger, mirroredProjects, type ProjectRecord } from "../../../producers/ledger/ledger.ts";
import { expiryNotice, type Probe, withProbe } from "../../../producers/probe.ts";
import { checkViewer, chooseInstance } from "../../../producers/stages/identify.ts";
import { dotted, plural } from "../../views/kit/index.ts";
import { type Examine, type Finding, failed, ok, skipped, warning } from "./findings.ts";

/** One request each, and a group may have thousands. */
const MAX_PROJECTS = 50;

async function checkToken(probe: Probe, gitlabUrl: string, ledger: Ledger): Promise<Finding[]> {
  const facts = await probe.token();
  checkViewer(ledger, facts.user);
  const { user, scopes, expires_at } = facts;
  const notice = expiryNotice(facts);
  if (notice)
    return [warning(notice, `Make a new one at ${gitlabUrl}/-/user_settings/personal_access_tokens.`)];
  const expiry = expires_at ? `expires on ${expires_at}` : "never expires";
  return [
    ok(
      dotted(
        `@${user.username}`,
        ...(scopes ? [scopes.join(", "), expiry] : ["GitLab does not tell its scopes or expiry"]),
      ),
    ),
  ];
}

async function checkFeatures(probe: Probe, { graphql }: Settings, ledger: Ledger): Promise<Finding[]> {
  const version = await probe.version();
  const name = version ? `GitLab ${version}` : "GitLab";
  if (!graphql) return [ok(`${name}. The graphql setting is off, so items are read one by one.`)];
  // GitLab checks a query before it looks for the project.
  const { threads, status } = await probe.bulkFlaws(mirroredProjects(ledger)[0]?.path ?? "labbook/doctor");
  if (!threads)
    return [ok(`${name}, with bulk queries, ${status ? "without" : "and with"} work-item status.`)];
  return [
    warning(
      `${name} does not answer bulk queries, so a sync takes many more requests: ${threads}.`,
      "Ask its admin whether /api/graphql is blocked or GitLab is due an upgrade, or set graphql to false.",
    ),
  ];
}

async function checkProject(probe: Probe, { id, path }: ProjectRecord): Promise<Finding[]> {
  try {
    await probe.project(String(id));
    return [];
  } catch (error) {
    if (explain(error).code !== "NOT_FOUND") throw error;
    const fix = `Restore your access to it, or run \`labbook projects remove ${path}\`.`;
    return [failed(`GitLab no longer shows ${path}.`, fix)];
  }
}

async function checkProjects(probe: Probe, settings: Settings, ledger: Ledger): Promise<Finding[]> {
  const mirrored = mirroredProjects(ledger);
  const { defaultProject } = settings;
  if (mirrored.length === 0) {
    if (defaultProject?.includes("/")) await probe.project(defaultProject);
    return [
      warning("No project is mirrored yet.", `Run \`labbook sync ${defaultProject ?? "GROUP/PROJECT"}\`.`),
    ];
  }
  const asked = mirrored.slice(0, MAX_PROJECTS);
  const inTurn = pLimit(settings.concurrency);
  const lost = await Promise.all(asked.map((project) => inTurn(checkProject, probe, project)));
  const count =
    asked.length < mirrored.length
      ? `the first ${asked.length} of ${mirrored.length} projects`
      : plural(asked.length, "mirrored project");
  return lost.flat().length > 0 ? lost.flat() : [ok(`GitLab shows ${count}.`)];
}

export async function examineGitLab(settings: Settings, ledger: Ledger, examine: Examine): Promise<void> {
  const access = { ...settings, gitlabUrl: "", gitlabToken: undefined as string | undefined };
  const steps: Record<string, () => Promise<Finding[]>> = {
    async gitlab() {
      access.gitlabUrl = chooseInstance(settings, ledger, [], false);
      await withProbe(access, (probe) => probe.version());
      return [ok(`${access.gitlabUrl} answers.`)];
    },
    async token() {
      access.gitlabToken = await findToken(settings);
      if (access.gitlabToken)
        return withProbe(access, (probe) => checkToken(probe, access.gitlabUrl, ledger));
      checkViewer(ledger, null);
      return [
        warning(
          "No token is set, so only what is public can be mirrored.",
          "Set GITLAB_TOKEN, or run `labbook init`.",
        ),
      ];
    },
    projects: () => withProbe(access, (probe) => checkProjects(probe, settings, ledger)),
    features: () => withProbe(access, (probe) => checkFeatures(probe, settings, ledger)),
  };
  let obstacle: string | undefined;
  for (const [check, work] of Object.entries(steps)) {
    const hasPassed = await examine(
      check,
      obstacle ? () => [skipped(`The ${obstacle} check must pass first.`)] : work,
    );
    if (!hasPassed && check !== "projects") obstacle = check;
  }
}
