import type { Query } from "../definition.ts";
import { me } from "./me.ts";
import { who } from "./who.ts";

export const PEOPLE_QUERIES: Query[] = [me, who];
