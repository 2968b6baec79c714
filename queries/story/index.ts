import type { Query } from "../definition.ts";
import { explain } from "./explain.ts";
import { fileHistory } from "./file-history.ts";
import { timeline } from "./timeline.ts";
import { trace } from "./trace.ts";

export const STORY_QUERIES: Query[] = [timeline, explain, fileHistory, trace];
