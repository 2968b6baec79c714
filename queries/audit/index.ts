import type { Query } from "../definition.ts";
import { changes } from "./changes.ts";
import { history } from "./history.ts";

export const AUDIT_QUERIES: Query[] = [history, changes];
