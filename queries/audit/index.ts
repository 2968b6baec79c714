import type { Query } from "../definition.ts";
import { changes } from "./changes.ts";
import { deadLetters } from "./dead-letters.ts";
import { event, events } from "./events.ts";
import { history } from "./history.ts";
import { run, runs } from "./runs.ts";

export const AUDIT_QUERIES: Query[] = [deadLetters, runs, run, events, event, history, changes];
