import type { Hit } from "../../queries/search/hits.ts";
import type { Screen, View } from "../output/screen.ts";
import { ago, dotted, inset, lines, oneLine, paragraphs, people, spaced, state, wrap } from "./kit/index.ts";

const UNSPACED = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;

function marked(text: string, words: string[], { style }: Screen): string {
  if (words.length === 0) return text;
  const patterns = words
    .toSorted((a, b) => b.length - a.length)
    .map((word) => {
      const literal = word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
      return UNSPACED.test(word) ? literal : `(?<!\\w)${literal}(?!\\w)`;
    });
  return text.replace(new RegExp(patterns.join("|"), "g"), (word) => style.yellow(word));
}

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
