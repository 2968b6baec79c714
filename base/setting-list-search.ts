/** The embedder behind semantic search. */
export const SEARCH_SETTINGS = {};
