/** What people wrote: Markdown, threads, timelines, diffs and raw replies. */
export const CONTENT = `
.prose { line-height: 1.6; overflow-x: auto; }
.prose > *, .prose blockquote > * { margin-block: 0.65em; unicode-bidi: plaintext; }
.prose > :first-child { margin-top: 0; }
.prose > :last-child { margin-bottom: 0; }
.prose :is(h3, h4) { margin-top: 1.2em; font-size: 1.0625rem; font-weight: 620; }
.prose :is(h5, h6) { font-size: 1em; }
.prose :is(ul, ol) { padding-left: 1.5rem; }
.prose .task { list-style: none; margin-left: -1.1rem; }
.prose pre { padding: 0.75rem 1rem; overflow-x: auto; background: var(--sunken); border-radius: 7px; }
.prose pre code { padding: 0; background: none; }
.prose blockquote { margin-inline: 0; padding-left: 1rem; color: var(--muted); border-left: 3px solid var(--line); }
.prose table { width: auto; }
.prose :is(th, td) { padding: 0.35rem 0.75rem; border: 1px solid var(--line); }
.prose .center { text-align: center; }
.prose .right { text-align: right; }
.prose hr { border: 0; border-top: 1px solid var(--line); }
.prose .image { padding: 0.1rem 0.5rem; border: 1px dashed var(--edge); border-radius: 5px; text-decoration: none; }

.thread > header { padding-block: 0.5rem; background: var(--sunken); border-radius: 9px 9px 0 0; }
.note { display: flex; gap: 0.7rem; padding: 0.8rem 1rem; scroll-margin-top: 3rem; }
.note + .note { border-top: 1px solid var(--line); }
.note > div { flex: 1; min-width: 0; }
.note .details { margin: 0.2rem 0 0.25rem; }
.note .details .person { color: var(--text); font-weight: 600; }
.note .details a:not(.person) { color: inherit; }
.note:target { background: color-mix(in srgb, var(--accent) 9%, transparent); box-shadow: inset 3px 0 var(--accent); }
.system { padding-left: 1rem; color: var(--muted); font-size: 0.8125rem; }
.system + .system { margin-top: -0.65rem; }
.system a:not(:hover) { text-decoration: none; }

.story { margin: 0; padding: 1rem; list-style: none; font-size: 0.875rem; }
.story li { position: relative; padding: 0 0 0.9rem 1.4rem; }
.story li:last-child { padding-bottom: 0; }
.story .dot { position: absolute; left: 0; top: 0.35rem; }
.story li:not(:last-child)::before {
  content: ""; position: absolute; left: 0.25rem; top: 1.15rem; bottom: -0.15rem; border-left: 2px solid var(--line);
}
.story .excerpt { color: var(--muted); }

.diff {
  margin-top: 0.45rem; padding: 0.6rem 0.8rem; white-space: pre-wrap; font: 0.8125rem/1.65 var(--mono);
  background: var(--sunken); border-radius: 7px;
}
ins, del { color: var(--tone); background: color-mix(in srgb, var(--solid) 18%, transparent); border-radius: 3px; }
ins { text-decoration: none; }
del + ins { margin-left: 0.15em; }
.fetch { font-size: 0.8125rem; white-space: nowrap; }
.versions { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem; font-size: 0.875rem; }
.versions .muted { flex: 1 1 6rem; }

.crumbs .path { font-size: 1rem; }
.reasons { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.4rem; margin: 0.5rem 0 0 0.25rem; padding-left: 1rem; border-left: 2px solid var(--line); font-size: 0.875rem; }
.reasons:empty { display: none; }
.reasons .stack { gap: 0.5rem; margin-top: 0.5rem; }

.route { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(14rem, 100%), 1fr)); gap: 0.2rem 1rem; align-items: center; font-size: 0.875rem; }
.fields { margin: 0; padding: 0; list-style: none; font-size: 0.875rem; line-height: 1.9; }
.fields .fields { margin-left: 0.25rem; padding-left: 1rem; border-left: 2px solid var(--line); }

.json, .command { padding: 1rem; white-space: pre-wrap; line-height: 1.55; }
.json { max-height: 44rem; overflow-y: auto; }
.command { background: var(--sunken); }
.panel > .command:last-child { border-radius: 0 0 9px 9px; }
.json .key { color: var(--info); }
.json .string { color: var(--good); }
`;
