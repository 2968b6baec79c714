export const projectOf = (ref: string): string => ref.replace(/[#!]\d+$/, "");

/** `api#42` for `acme/api#42`. */
export const withoutGroup = (ref: string): string => ref.slice(ref.lastIndexOf("/") + 1);

/** `#42` for an item of that project. Any other keeps its path. */
export const seenFrom = (project: string, ref: string): string =>
  projectOf(ref) === project ? ref.slice(project.length) : ref;
