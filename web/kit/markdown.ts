/** GitLab's Markdown as HTML. Raw HTML stays text, an image is a link, and a link is for the web or mail. */

import { raw } from "hono/html";
import MarkdownIt, { type StateCore, type Token } from "markdown-it";
import { referencesInLink } from "../../gitlab/references/grammar.ts";
import { projectOf } from "../plain/refs.ts";
import { type Html, html } from "./html.ts";
import { address, itemAddress, OUTWARD, safeUrl } from "./links.ts";

/** The item that a text belongs to. Short references and relative links start from it. */
export interface Owner {
  ref: string;
  web_url: string | null;
}

/** A match starts only where a word does, which keeps the time linear. */
const MENTION = /(?<![\w./@&-])([\w./-]*[#!]\d+(?!\w)|@\w(?:[\w.-]*\w)?(?![\w/-]))/;
const TASK = /^\[([ xX~])\] /;

function addressOf(mention: string, { ref }: Owner): string | undefined {
  if (mention.startsWith("@")) return address("/me", { user: mention.slice(1) });
  const [found] = referencesInLink(mention, { projectPath: projectOf(ref), baseUrls: [] });
  return found && itemAddress(`${found.projectPath}${found.type === "issue" ? "#" : "!"}${found.iid}`);
}

/** As on GitLab, an upload lies below the project, and any other relative path is a file of its repository. */
function destination(written: string, { web_url }: Owner): string | undefined {
  const item = safeUrl(web_url);
  const project = item?.replace(/(\/-)?\/\w+\/\d+$/, "");
  if (!project || /^([#?]|\/(?!uploads\/))/.test(written)) return safeUrl(written, item);
  return safeUrl(
    written.replace(/^\//, ""),
    written.startsWith("/") ? `${project}/` : `${project}/-/blob/HEAD/`,
  );
}

function adapt(state: StateCore): void {
  const owner = state.env.owner as Owner;
  const text = (content: string) => Object.assign(new state.Token("text", "", 0), { content });
  function linked(content: string, attributes: Record<string, string>): Token[] {
    const open = Object.assign(new state.Token("link_open", "a", 1), { attrs: Object.entries(attributes) });
    return [open, text(content), new state.Token("link_close", "a", -1)];
  }

  function adaptInline(children: Token[]): Token[] {
    let openLink: Token | undefined;
    return children.flatMap((token) => {
      if (token.type === "link_open") {
        const href = destination(String(token.attrGet("href")), owner);
        token.attrs = href ? Object.entries({ href, rel: OUTWARD }) : null;
        token.tag = href ? "a" : "span";
        openLink = token;
      } else if (token.type === "link_close") {
        token.tag = openLink?.tag ?? "a";
        openLink = undefined;
      } else if (token.type === "image") {
        const href = !openLink && destination(String(token.attrGet("src")), owner);
        const name = token.content ? `Image: ${token.content}` : "Image";
        return href ? linked(name, { href, rel: OUTWARD, class: "outward image" }) : text(name);
      } else if (token.type === "text" && !openLink) {
        return token.content.split(MENTION).flatMap((part, at) => {
          const href = at % 2 === 1 && addressOf(part, owner);
          return href ? linked(part, { href }) : text(part);
        });
      }
      return token;
    });
  }

  for (const [at, token] of state.tokens.entries()) {
    // The page has the first two levels of headings.
    if (/^h\d$/.test(token.tag)) token.tag = `h${Math.min(6, Number(token.tag[1]) + 2)}`;
    // A table's alignment comes as an inline style, which the content security policy refuses.
    const alignment = /^text-align:(\w+)$/.exec(String(token.attrGet("style")))?.[1];
    if (alignment) token.attrs = [["class", alignment]];
    const [first] = token.children ?? [];
    const item = state.tokens[at - 2];
    if (first?.type === "text" && item?.type === "list_item_open" && TASK.test(first.content)) {
      item.attrSet("class", "task");
      first.content = first.content.replace(TASK, (_, mark) => (mark === " " ? "☐ " : "☑ "));
    }
    if (token.children) token.children = adaptInline(token.children);
  }
}

const parser = new MarkdownIt({ html: false, linkify: true });
// Else `main.py` and `README.md` would be taken for host names.
parser.linkify.set({ fuzzyLink: false });
// Until then an escaped `\#1` is a token of its own, and so no reference.
parser.core.ruler.before("text_join", "gitlab", adapt);

/** GitLab allows a million characters, and some texts of that length would hold up the server for seconds. */
const LONGEST = 100_000;

export function markdown(text: string, owner: Owner): Html {
  if (text.length > LONGEST)
    return html`<p class="details">This text is too long to be rendered as Markdown.</p><div class="diff">${text}</div>`;
  return html`<div class="prose">${raw(parser.render(text, { owner }))}</div>`;
}

export const markdownLine = (text: string, owner: Owner): Html => raw(parser.renderInline(text, { owner }));
