import type { Hit } from "../../queries/search/hits.ts";
import { splitAtMatches } from "../../web/plain/matches.ts";
import type { Screen, View } from "../output/screen.ts";
import { ago, dotted, inset, lines, oneLine, paragraphs, people, spaced, state, wrap } from "./kit/index.ts";

const marked = (text: string, words: string[], { style }: Screen): string =>
  splitAtMatches(text, words)
    .map((part, at) => (at % 2 === 1 ? style.yellow(part) : part))
    .join("");

function ranks({ score, explain }: Hit): string {
  if (!explain) return "";
  const by = (name: string, rank: number | null, value: number | null) =>
    rank !== null && `${name} #${rank} (${value?.toFixed(2)})`;
  return dotted(
    `score ${score}`,
    by("by words", explain.lexical_rank, explain.lexical_score),
    by("by meaning", explain.semantic_rank, explain.semantic_score),
  );
}

function entry(hit: Hit, screen: Screen): string {
  const { style } = screen;
  const title = marked(oneLine(hit.title), hit.matched, screen);
  const isComment = hit.note_id !== null;
  const about = dotted(
    isComment && (hit.kind === "note" ? "comment" : "thread"),
    people(hit.author),
    hit.path,
    ago(isComment ? hit.created_at : hit.updated_at, screen),
    isComment ? `note ${hit.note_id}` : hit.labels.join(", "),
  );
  return lines(
    wrap(spaced(style.cyan(hit.ref), isComment ? title : style.bold(title)), screen.width),
    inset(screen, ({ width }) =>
      lines(
        wrap(dotted(state(hit.state, screen), style.dim(about)), width),
        hit.snippet !== oneLine(hit.title) && wrap(marked(hit.snippet, hit.matched, screen), width),
        wrap(style.dim(ranks(hit)), width),
      ),
    ),
  );
}

export const view: View<Hit[]> = (hits, screen) => paragraphs(...hits.map((hit) => entry(hit, screen)));
