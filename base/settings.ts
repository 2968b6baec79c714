import { type ConfigFile, readConfigFile } from "./config-file.ts";
import { explain, LabbookError } from "./errors.ts";
import { type Home, homeAt, platformHome } from "./home.ts";
import { nearest } from "./nearest.ts";
import { unquoted } from "./setting-kinds.ts";
import { SETTINGS, type Setting } from "./setting-list.ts";

export type SettingKey = keyof typeof SETTINGS;

export type Settings = { [K in SettingKey]: (typeof SETTINGS)[K]["fallback"] } & { home: Home };

type SettingFlags = Partial<Record<SettingKey | "home", unknown>>;

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];

const words = (key: string, between: string) => key.replace(/[A-Z]/g, `${between}$&`);

export const variableOf = (key: SettingKey): string =>
  SETTINGS[key].variable ?? `LABBOOK_${words(key, "_").toUpperCase()}`;

const isSet = (value: unknown) =>
  value !== undefined && value !== null && (typeof value !== "string" || value.trim() !== "");

function unknownKey(key: string, file: ConfigFile): LabbookError {
  const meant =
    SETTING_KEYS.find((each) =>
      [key, `GITLAB_${key}`].some((name) => variableOf(each) === name.toUpperCase()),
    ) ?? nearest(key, SETTING_KEYS)[0];
  return new LabbookError("SETTINGS", `${file.placeOf(key)}: there is no setting "${key}".`, {
    suggestion: meant ? `Did you mean "${meant}"?` : `The settings are ${SETTING_KEYS.join(", ")}.`,
  });
}

/** The settings with every fault in them. What is faulty has its default. */
export function inspectSettings(flags: SettingFlags = {}, env = process.env) {
  const home = homeAt(String(flags.home || unquoted(env.LABBOOK_HOME ?? "") || platformHome(env)));
  const faults: LabbookError[] = [];
  let file: ConfigFile = { values: {}, placeOf: () => home.config };
  try {
    file = readConfigFile(home.config);
  } catch (error) {
    faults.push(explain(error));
  }
  for (const key of Object.keys(file.values)) {
    if (!Object.hasOwn(SETTINGS, key) && key !== "$schema") faults.push(unknownKey(key, file));
  }

  const read = (key: SettingKey) => {
    const { kind, fallback, secret } = SETTINGS[key] as Setting<unknown>;
    const variable = variableOf(key);
    // In a password or a command, quotes may be meant.
    const inEnv = secret || key === "tokenCommand" ? env[variable] : unquoted(env[variable] ?? "");
    const source = [
      { value: flags[key], code: "USAGE" as const, name: () => `--${words(key, "-").toLowerCase()}` },
      { value: inEnv, code: "SETTINGS" as const, name: () => variable },
      { value: file.values[key], code: "SETTINGS" as const, name: () => `${file.placeOf(key)}: "${key}"` },
    ].find(({ value }) => isSet(value));
    if (!source) return fallback;
    const value = kind.read(source.value);
    if (value !== undefined) return value;
    const shown = secret ? "this value" : JSON.stringify(source.value).replace(/\/\/[^/]*@/, "//");
    const suggestion = `It takes ${kind.expects}.`;
    faults.push(new LabbookError(source.code, `${source.name()} cannot be ${shown}.`, { suggestion }));
    return fallback;
  };
  const settings = { ...Object.fromEntries(SETTING_KEYS.map((key) => [key, read(key)])), home } as Settings;
  return { settings, faults };
}

/** Each setting comes from its flag, else its environment variable, else config.json. */
export function loadSettings(flags: SettingFlags = {}, env = process.env): Settings {
  const { settings, faults } = inspectSettings(flags, env);
  if (faults[0]) throw faults[0];
  return settings;
}
