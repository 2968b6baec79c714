/** How `who` scores experts. */
export const PEOPLE_SETTINGS = {};
