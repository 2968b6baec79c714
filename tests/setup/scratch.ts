import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** Gives a maker of private folders, with files in them, that go when the test file ends. */
export function scratchFolders() {
  const root = mkdtempSync(join(tmpdir(), "labbook-"));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  let count = 0;
  return (files = {}, name = "home") => {
    const folder = join(root, String(count++), name);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [file, content] of Object.entries(files))
      writeFileSync(join(folder, file), content, { mode: 0o700 });
    return folder;
  };
}
