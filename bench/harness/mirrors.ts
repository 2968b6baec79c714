/**
 * The worlds and homes that the parts share. Each is made at most once in a run, when it is first needed.
 *
 * 1. A kept home is never synced again: it stays a mirror of the world as it was generated.
 * 2. So a part that changes the world syncs a copy, and runs after every part that needs a first sync.
 * 3. A kept home is an input, never a result: what is reported was measured in this run.
 */
import { cpSync, existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { GROUP, startGitlab } from "./gitlab.ts";
import { command, countNotes, withServer } from "./labbook.ts";

export type Size = "S" | "M";

const ITEMS: Record<Size, number> = { S: 15_000, M: 150_000 };
const PROJECTS = 5;

/** Two issues and ten notes for each merge request. */
export function worldOf(items: number, projects: number) {
  const mergeRequests = Math.max(projects, Math.round(items / 3));
  const now = new Date().toISOString();
  return { now, projects, issues: 2 * mergeRequests, mergeRequests, notes: 10 * mergeRequests };
}

function remembered<Args extends string[], T>(make: (...args: Args) => Promise<T>) {
  const made = new Map<string, Promise<T>>();
  return (...args: Args): Promise<T> => {
    const value = made.get(args.join()) ?? make(...args);
    made.set(args.join(), value);
    return value;
  };
}

export interface Folders {
  kept: string;
  /** Deleted when the run ends. */
  scratch: string;
}

export function createMirrors({ kept, scratch }: Folders, scale: number, say: (line: string) => void) {
  const newFolder = () => mkdtempSync(join(scratch, "home-"));

  const emptyDatabase = remembered(async () => {
    const home = newFolder();
    await withServer({ home }, async () => {});
    return join(home, "cache");
  });

  /** Creating a database takes more memory than using one, so a measured reader never does it. */
  async function emptyHome(home = newFolder()): Promise<string> {
    cpSync(await emptyDatabase(), join(home, "cache"), { recursive: true });
    return home;
  }

  /** A log belongs to one GitLab, so a kept home's world must come back with the same time and port. */
  const gitlab = remembered(async (size: Size) => {
    say(`Generating ${size}`);
    const file = join(kept, `${size}.json`);
    const { now, port } = existsSync(file)
      ? JSON.parse(readFileSync(file, "utf8"))
      : { now: new Date(), port: 0 };
    const started = await startGitlab({ ...worldOf(ITEMS[size] * scale, PROJECTS), now }, port);
    writeFileSync(file, JSON.stringify({ now, port: started.port }));
    return started;
  });

  const firstSync = remembered(async (size: Size) => {
    const [home, draft] = [join(kept, size), join(kept, `${size}.new`)];
    rmSync(draft, { recursive: true, force: true });
    const source = await gitlab(size);
    await source.reset();
    say(`Syncing ${size}`);
    const measured = await withServer({ home: await emptyHome(draft), gitlab: source }, async (server) => {
      const { ms, peak } = await command(server, ["sync", "--group", GROUP]);
      const contents = await source.contents();
      const total = await countNotes(server);
      if (total !== contents.notes) throw new Error(`The mirror has ${total} of ${contents.notes} notes.`);
      return { ms, writerPeak: peak, readerPeak: server.peak(), contents, traffic: await source.traffic() };
    });
    rmSync(home, { recursive: true, force: true });
    renameSync(draft, home);
    return measured;
  });

  async function home(size: Size): Promise<string> {
    if (!existsSync(join(kept, size))) await firstSync(size);
    return join(kept, size);
  }

  const workingCopy = remembered(async (size: Size) => {
    const copy = newFolder();
    cpSync(await home(size), copy, { recursive: true });
    return { home: copy, gitlab: await gitlab(size) };
  });

  const rebuild = remembered(async (size: Size, what: "tables" | "search") => {
    const chosen = PROJECTIONS.filter(({ background }) => Boolean(background) === (what === "search"));
    const place = { home: await home(size) };
    say(`Rebuilding the ${what} of ${size}`);
    return withServer(place, async (server) => {
      const { ms } = await command(server, ["rebuild", ...chosen.map(({ name }) => name)]);
      return { ms, peak: server.peak() };
    });
  });

  return { newFolder, emptyHome, gitlab, firstSync, home, workingCopy, rebuild };
}

export type Mirrors = ReturnType<typeof createMirrors>;

/** One after the other, so that they do not share the machine. */
export async function atBothSizes<T>(measure: (size: Size) => Promise<T>): Promise<Record<Size, T>> {
  return { S: await measure("S"), M: await measure("M") };
}
