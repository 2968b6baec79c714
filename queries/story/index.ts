import type { Query } from "../definition.ts";
import { fileHistory } from "./file-history.ts";
import { trace } from "./trace.ts";

export const STORY_QUERIES: Query[] = [fileHistory, trace];
