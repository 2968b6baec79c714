import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

/** The folder on PATH that has a program. */
export const folderOfProgram = (name: string): string | undefined =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .find(
      (folder) => isAbsolute(folder) && [name, `${name}.exe`].some((file) => existsSync(join(folder, file))),
    );

/** A word that any POSIX shell takes literally. */
export const shellWord = (text: string): string =>
  /^[\w@+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
