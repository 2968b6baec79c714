/** Merges a lexical and a semantic ranking by reciprocal rank. */
import { type Found, identityOf, type Sieve } from "./sieve.ts";

/** How far down each ranking is merged. It is fixed, so that every page of a list is cut from one order. */
export const FUSION_DEPTH = 200;
/** The constant of Cormack, Clarke and Büttcher's reciprocal rank fusion. */
const DAMPING = 60;

export interface Ranked extends Found {
  ranks: {
    lexical_rank: number | null;
    lexical_score: number | null;
    semantic_rank: number | null;
    semantic_score: number | null;
  };
}

const UNRANKED = { lexical_rank: null, lexical_score: null, semantic_rank: null, semantic_score: null };

export const ranked = (results: Found[], by: "lexical" | "semantic"): Ranked[] =>
  results.map((found, at) => ({
    ...found,
    ranks: { ...UNRANKED, [`${by}_rank`]: at + 1, [`${by}_score`]: found.score },
  }));

const share = (rank: number | null) => (rank === null ? 0 : 1 / (DAMPING + rank));

/** Lexical results from below the depth follow the merged ones, unless they are among them. */
export function fuse(lexical: Found[], semantic: Found[], sieve: Sieve): Ranked[] {
  const merged = new Map(ranked(semantic, "semantic").map((each) => [identityOf(each, sieve), each]));
  for (const [at, each] of ranked(lexical, "lexical").entries()) {
    const identity = identityOf(each, sieve);
    const known = merged.get(identity)?.ranks;
    if (known && at >= FUSION_DEPTH) continue;
    const { semantic_rank, semantic_score } = known ?? UNRANKED;
    merged.set(identity, { ...each, ranks: { ...each.ranks, semantic_rank, semantic_score } });
  }
  const lexicalRank = ({ ranks }: Ranked) => ranks.lexical_rank ?? Number.MAX_SAFE_INTEGER;
  return [...merged.values()]
    .map((each) => ({ ...each, score: share(each.ranks.lexical_rank) + share(each.ranks.semantic_rank) }))
    .sort((a, b) => b.score - a.score || lexicalRank(a) - lexicalRank(b));
}
