import type { Projection } from "../projection.ts";
import { SEARCH_PROJECTIONS } from "../search/index.ts";
import { coverageProjection } from "./coverage.ts";
import { deadLettersProjection } from "./dead-letters.ts";
import { itemsProjection } from "./items.ts";
import { notesProjection } from "./notes.ts";
import { projectsProjection } from "./projects.ts";
import { referencesProjection } from "./references.ts";
import { resourceEventsProjection } from "./resource-events.ts";
import { runsProjection } from "./runs.ts";
import { todosProjection } from "./todos.ts";
import { usersProjection } from "./users.ts";

/** Every projection. To add one, write its file and list it here. */
export const PROJECTIONS: Projection[] = [
  projectsProjection,
  usersProjection,
  itemsProjection,
  notesProjection,
  resourceEventsProjection,
  referencesProjection,
  todosProjection,
  runsProjection,
  coverageProjection,
  deadLettersProjection,
  ...SEARCH_PROJECTIONS,
];
