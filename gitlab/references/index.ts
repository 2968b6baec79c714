export { findClosingReferences } from "./closing.ts";
export type { ItemRef, Place } from "./item-ref.ts";
export { findMentions } from "./mentions.ts";
export { findReferences } from "./references.ts";
export { readSystemNote, TITLE_CHANGE } from "./system-notes.ts";
