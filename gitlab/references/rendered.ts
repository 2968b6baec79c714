/** GitLab looks for references in rendered HTML, so this renders Markdown and reads the result. */
import MarkdownIt from "markdown-it";

/** A run of text between two tags, or the destination of a link. */
interface Piece {
  kind: "text" | "link";
  value: string;
}

const SKIPPED_ELEMENTS = new Set(["pre", "code", "a", "style"]);
const SIGILS = new Set(["#", "!", "@"]);
/** A comment or a tag. An unfinished one runs to the end, as in a browser, so nothing is scanned twice. */
const MARKUP = /<!--.*?(?:-->|$)|<(\/?)([a-z][^\s/>]*)((?:[^>"]+|"[^"]*"?)*)>?/gis;
const HREF = /\shref=(?:"([^"]*)"|'([^']*)'|(\S+))/i;

const parser = new MarkdownIt({ html: true });
// Like GitLab, give an escaped sigil an element of its own, which parts it from what follows.
parser.core.ruler.before("text_join", "isolate_escaped_sigils", (state) => {
  for (const token of state.tokens.flatMap((block) => block.children ?? [])) {
    if (token.type === "text_special" && token.info === "escape" && SIGILS.has(token.content)) {
      token.type = "html_inline";
      token.content = `<span>${token.content}</span>`;
    }
  }
});

export function decodeEntities(html: string): string {
  return html.replace(/&#?\w+;/g, (entity) => parser.utils.unescapeAll(entity));
}

/** The parts of a Markdown text in which a reference or a mention counts, in order. */
export function renderedPieces(markdown: string): Piece[] {
  const html = parser.render(markdown);
  const pieces: Piece[] = [];
  // The outermost skipped element, once for each level at which it is open.
  const skipping: string[] = [];
  const add = (kind: Piece["kind"], raw: string) => {
    if (skipping.length === 0 && raw.trim() !== "") pieces.push({ kind, value: decodeEntities(raw) });
  };
  let textStart = 0;
  for (const match of html.matchAll(MARKUP)) {
    const [markup, closing, tag = "", attributes = ""] = match;
    add("text", html.slice(textStart, match.index));
    textStart = match.index + markup.length;
    const name = tag.toLowerCase();
    if (!SKIPPED_ELEMENTS.has(name)) continue;
    if (closing) {
      if (skipping[0] === name) skipping.pop();
      continue;
    }
    if (name === "a") add("link", HREF.exec(attributes)?.slice(1).join("") ?? "");
    if (skipping.length === 0 || skipping[0] === name) skipping.push(name);
  }
  add("text", html.slice(textStart));
  return pieces;
}
