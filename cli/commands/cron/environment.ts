/** Cron starts with none of this shell's environment. What is no secret goes on the line. */
import { delimiter } from "node:path";
import { LabbookError } from "../../../base/errors.ts";
import { absolutePath } from "../../../base/home.ts";
import { SETTINGS } from "../../../base/setting-list.ts";
import {
  loadSettings,
  SETTING_KEYS,
  type SettingKey,
  type Settings,
  variableOf,
} from "../../../base/settings.ts";
import { folderOfProgram } from "../../shell/programs.ts";

const NETWORK = [
  "HTTPS_PROXY",
  "HTTP_PROXY",
  "NO_PROXY",
  "https_proxy",
  "http_proxy",
  "no_proxy",
  "NODE_EXTRA_CA_CERTS",
];
const CRONS_PATH = ["/usr/bin", "/bin"];

/** A URL with a user or a password in it. */
const CREDENTIALS = /(:\/\/|:)[^/\s]*@/;

// A token command may be an `echo` of the token.
const isSecret = (key: SettingKey) => SETTINGS[key].secret || key === "tokenCommand";

export function environmentFor(settings: Settings): {
  variables: Record<string, string>;
  warnings: string[];
} {
  const saved = loadSettings({ home: settings.home.root }, {});
  const unsaved = SETTING_KEYS.filter((key) => String(settings[key]) !== String(saved[key]));
  const hasToken = Boolean(saved.gitlabToken ?? saved.tokenCommand);
  const variables: Record<string, string> = {};
  const warnings: string[] = [];

  for (const key of unsaved) {
    const value =
      key === "log" && settings.log && !settings.log.includes("://")
        ? absolutePath(settings.log)
        : settings[key];
    // A path has been made absolute, and a duration is no longer as it was typed.
    const text = typeof value === "string" ? value : (process.env[variableOf(key)] ?? "");
    if (!isSecret(key) && !CREDENTIALS.test(text)) variables[variableOf(key)] = text;
    else if (key === "databaseUrl" || key === "log") {
      throw new LabbookError(
        "SETTINGS",
        `${variableOf(key)} cannot go into a crontab, and without it a sync would use another ${key === "log" ? "log" : "database"}.`,
        {
          suggestion: `Set ${key} in ${settings.home.config}.`,
        },
      );
    } else if (key !== "gitlabToken") {
      warnings.push(`${variableOf(key)} is kept out of the crontab. Set ${key} in ${settings.home.config}.`);
    } else if (!hasToken) {
      warnings.push(
        "GITLAB_TOKEN is kept out of the crontab, so cron's syncs will have no token. Run `labbook init --token-command COMMAND`.",
      );
    }
  }
  for (const name of NETWORK) {
    const value = process.env[name];
    if (value && CREDENTIALS.test(value))
      warnings.push(`${name} holds a password, so it is kept out of the crontab.`);
    else if (value) variables[name] = value;
  }

  const tokenFolder = saved.tokenCommand && folderOfProgram(saved.tokenCommand.split(/\s/)[0] ?? "");
  if (tokenFolder && !CRONS_PATH.includes(tokenFolder))
    variables.PATH = [tokenFolder, ...CRONS_PATH].join(delimiter);
  return { variables, warnings };
}
