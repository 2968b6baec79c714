import type { Query } from "../definition.ts";
import { who } from "./who.ts";

export const PEOPLE_QUERIES: Query[] = [who];
