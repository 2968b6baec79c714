import { readConfigFile } from "./config-file.ts";
import { LabbookError } from "./errors.ts";
import { type Home, homeAt, platformHome } from "./home.ts";
import { nearest } from "./nearest.ts";
import type { Setting } from "./setting.ts";
import { SETTINGS } from "./setting-list.ts";

export type SettingKey = keyof typeof SETTINGS;

export type Settings = { [K in SettingKey]: (typeof SETTINGS)[K]["fallback"] } & { home: Home };

export type SettingFlags = Partial<Record<SettingKey | "home", unknown>>;

const words = (key: string, between: string) => key.replace(/[A-Z]/g, `${between}$&`);

export const variableOf = (key: SettingKey): string =>
  SETTINGS[key].variable ?? `LABBOOK_${words(key, "_").toUpperCase()}`;

const isSet = (value: unknown) => value !== undefined && value !== null && value !== "";

/** Each setting comes from its flag, else its environment variable, else config.json. */
export function loadSettings(flags: SettingFlags = {}, env = process.env): Settings {
  const home = homeAt(String(flags.home || env.LABBOOK_HOME?.trim() || platformHome(env)));
  const file = readConfigFile(home.config);
  const keys = Object.keys(SETTINGS) as SettingKey[];

  const unknown = Object.keys(file.values).find((key) => !Object.hasOwn(SETTINGS, key) && key !== "$schema");
  if (unknown !== undefined) {
    const meant = keys.find((key) => variableOf(key) === unknown) ?? nearest(unknown, keys)[0];
    throw new LabbookError("SETTINGS", `${file.placeOf(unknown)}: there is no setting "${unknown}".`, {
      suggestion: meant ? `Did you mean "${meant}"?` : `The settings are ${keys.join(", ")}.`,
    });
  }

  const read = (key: SettingKey) => {
    const { kind, fallback, secret } = SETTINGS[key] as Setting<unknown>;
    const source = [
      { value: flags[key], code: "USAGE" as const, name: () => `--${words(key, "-").toLowerCase()}` },
      { value: env[variableOf(key)], code: "SETTINGS" as const, name: () => variableOf(key) },
      { value: file.values[key], code: "SETTINGS" as const, name: () => `${file.placeOf(key)}: "${key}"` },
    ].find(({ value }) => isSet(value));
    if (!source) return fallback;
    const value = kind.read(source.value);
    if (value !== undefined) return value;
    const shown = secret ? "this value" : JSON.stringify(source.value);
    throw new LabbookError(source.code, `${source.name()} cannot be ${shown}.`, {
      suggestion: `It takes ${kind.expects}.`,
    });
  };
  return { ...Object.fromEntries(keys.map((key) => [key, read(key)])), home } as Settings;
}
