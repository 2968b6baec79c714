/** Where a text was written. */
export interface Place {
  projectPath: string;
  /** The instance's own base URLs, without a trailing slash. Each may have a sub-path. */
  baseUrls: readonly string[];
}

export interface ItemRef {
  /** The full path. A reference to the place's own project has exactly `place.projectPath`. */
  projectPath: string;
  type: "issue" | "merge_request";
  iid: number;
}

const MAX_IID = 2 ** 31 - 1;
/** A top-level group, 20 subgroups and the project. */
const MAX_SEGMENTS = 22;
const SEGMENT = /^[\w.][\w.-]{0,254}$/;
/** Top-level routes that no namespace may take. Epics live under `/groups`. */
const RESERVED = /^(?:groups|api)\//i;

export function isPathSegment(segment: string): boolean {
  return SEGMENT.test(segment) && /\w/.test(segment) && !/\.(?:git|atom)$/.test(segment);
}

function isProjectPath(path: string): boolean {
  const segments = path.split("/", MAX_SEGMENTS + 1);
  return (
    segments.length >= 2 &&
    segments.length <= MAX_SEGMENTS &&
    segments.every(isPathSegment) &&
    !path.includes("./") &&
    !RESERVED.test(path)
  );
}

/** The full path that a written one stands for: none is local, and one segment is a sibling project. */
export function fullPath(written: string, place: Place): string {
  if (written === "") return place.projectPath;
  if (written.startsWith("/")) return written.slice(1);
  if (written.includes("/")) return written;
  return place.projectPath.slice(0, place.projectPath.lastIndexOf("/") + 1) + written;
}

/** The reference, unless GitLab could have no such issue or merge request. */
export function checkedRef(ref: ItemRef, place: Place): ItemRef | undefined {
  if (ref.iid < 1 || ref.iid > MAX_IID) return undefined;
  const path = ref.projectPath.toLowerCase();
  const here = place.projectPath.toLowerCase();
  if (path === here) return { ...ref, projectPath: place.projectPath };
  // An ancestor of a project is a group, and `group#1` is an epic.
  if (here.startsWith(`${path}/`)) return undefined;
  return isProjectPath(ref.projectPath) ? ref : undefined;
}

/** Paths ignore letter case; the first spelling is kept. */
export function distinct(refs: readonly ItemRef[]): ItemRef[] {
  const seen = new Map<string, ItemRef>();
  for (const ref of refs) {
    const key = `${ref.projectPath.toLowerCase()} ${ref.type} ${ref.iid}`;
    if (!seen.has(key)) seen.set(key, ref);
  }
  return [...seen.values()];
}
