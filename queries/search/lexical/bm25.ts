/** BM25F with its usual constants, over two fields: the title and the body. */
const SATURATION = 1.2;
const LENGTH_EFFECT = 0.75;
/** A word in the title counts as this many in a body of average length. */
const TITLE_WEIGHT = 2;

/** `length` is the body's, as a share of the average. */
export const frequency = (inTitle: boolean, inBody: number, length: number): number =>
  (inTitle ? TITLE_WEIGHT : 0) + inBody / (1 - LENGTH_EFFECT + LENGTH_EFFECT * length);

export const rarity = (having: number, documents: number): number =>
  Math.log(1 + (documents - having + 0.5) / (having + 0.5));

export const saturated = (often: number): number => (often * (SATURATION + 1)) / (often + SATURATION);
