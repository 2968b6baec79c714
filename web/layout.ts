/** What surrounds every page. */
import { VERSION } from "../base/version.ts";
import { ICON, STYLESHEET } from "./assets.ts";
import { notice } from "./kit/blocks.ts";
import { type Content, html, sentence } from "./kit/html.ts";
import type { Caller, Page } from "./visit.ts";

/** Each entry of the menu, with the first part of the other paths that belong to it. */
const MENU: [text: string, path: string, ...others: string[]][] = [
  ["Overview", "/"],
  ["My work", "/me"],
  ["Issues", "/issues"],
  ["Merge requests", "/merge_requests"],
  ["Files", "/files"],
  ["Audit", "/runs", "/changes", "/events"],
  ["API", "/api"],
];

/** These would reorder the text around them, so they are spelt out. */
const BIDI_OVERRIDES = /[\u202a-\u202e\u2066-\u2069]/g;

function navigation({ url, seesAll, canSignOut }: Caller): Content {
  const here = `/${url.pathname.split("/")[1]}`;
  const links = MENU.map(([text, ...paths]) => {
    const href = paths[0] === "/runs" && !seesAll ? "/changes" : paths[0];
    return html`<a href="${href}"${paths.includes(here) && html` aria-current="true"`}>${text}</a>`;
  });
  return html`<nav aria-label="Main">${links}</nav>
    <form class="find" role="search" action="/search">
      <input type="search" name="q" placeholder="Search" aria-label="Search everything" accesskey="s">
    </form>
    ${canSignOut && html`<form method="post" action="/sign-out"><button class="quiet">Sign out</button></form>`}`;
}

/** The whole document. Without a caller it has no menu, as before sign-in. */
export function layout({ title, body }: Page, caller?: Caller, warnings: Iterable<string> = []): string {
  const document = html`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="color-scheme" content="light dark">
  <title>${title} · labbook</title>
  <link rel="stylesheet" href="${STYLESHEET.href}">
  <link rel="icon" href="${ICON.href}" type="${ICON.type}">
</head>
<body>
  <a class="skip" href="#main">Skip to the content</a>
  <header class="top"><div>
    <a class="brand" href="/"><img src="${ICON.href}" alt="" width="24" height="24">labbook</a>
    ${caller && navigation(caller)}
  </div></header>
  <main id="main" tabindex="-1">${[...warnings].map((each) => notice("warn", sentence(each)))}${body}</main>
  <footer>labbook ${VERSION} · a mirror of GitLab · times are in UTC</footer>
</body>
</html>
`;
  return String(document).replace(BIDI_OVERRIDES, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}
