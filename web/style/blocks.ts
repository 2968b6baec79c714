/** The pieces of kit/blocks.ts and kit/items.ts, and forms. */
export const BLOCKS = `
.panel { min-width: 0; background: var(--panel); border: 1px solid var(--line); border-radius: 10px; }
.panel > header {
  display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 0.4rem 1rem;
  padding: 0.7rem 1rem; border-bottom: 1px solid var(--line);
}
.panel > header > div { color: var(--muted); font-size: 0.8125rem; }
.padded { padding: 1rem; }
.empty { padding: 2rem 1rem; text-align: center; }
.empty p { max-width: 34rem; margin: 0.25rem auto 0; color: var(--muted); font-size: 0.875rem; }
.notice {
  padding: 0.65rem 1rem; border-radius: 8px; font-size: 0.875rem;
  border: 1px solid color-mix(in srgb, var(--solid) 50%, transparent);
  background: color-mix(in srgb, var(--solid) 11%, var(--panel));
}
.notice ul { margin: 0.25rem 0 0; padding-left: 1.25rem; }

.badge, .label, .avatar { color: var(--tone); background: color-mix(in srgb, var(--solid) 16%, transparent); }
.badge, .label {
  display: inline-block; padding: 0.05rem 0.5rem; vertical-align: 0.06em;
  font-size: 0.75rem; font-weight: 550; letter-spacing: 0;
}
.badge { border-radius: 1rem; white-space: nowrap; }
.label { border-radius: 5px; }
.avatar {
  flex: none; display: inline-grid; place-items: center; width: 1.625rem; height: 1.625rem; border-radius: 50%;
  font-size: 0.75rem; font-weight: 650; text-transform: uppercase;
}
.dot { flex: none; display: inline-block; width: 0.625rem; height: 0.625rem; border-radius: 50%; background: var(--solid); }

.rows { margin: 0; padding: 0; list-style: none; }
.rows > li { padding: 0.7rem 1rem; }
.rows > li + li, .panel > details + details { border-top: 1px solid var(--line); }
.entry { display: flex; align-items: baseline; gap: 0.7rem; }
.entry > div:first-of-type { flex: 1; min-width: 0; }
.entry .aside { flex: none; }
.title > .name { margin-right: 0.2rem; }
.name { color: inherit; font-weight: 550; unicode-bidi: isolate; }
.name:hover { color: var(--accent); }
.details { color: var(--muted); font-size: 0.8125rem; }
.excerpt { margin: 0.15rem 0; font-size: 0.875rem; }

.facts { display: grid; grid-template-columns: repeat(auto-fill, minmax(9.5rem, 1fr)); gap: 0.9rem 1rem; font-size: 0.875rem; }
dt { color: var(--muted); font-size: 0.8125rem; }
.facts .rows > li { padding: 0.2rem 0; border: 0; }
.pairs > div { display: grid; grid-template-columns: 7rem minmax(0, 1fr); gap: 1rem; align-items: baseline; padding: 0.2rem 0; }
.tiles { display: flex; flex-wrap: wrap; gap: 1rem; }
.tiles > div { flex: 1 1 9.5rem; padding: 0.8rem 1rem; background: var(--panel); border: 1px solid var(--line); border-radius: 10px; }
.tiles dd { font-size: 1.375rem; font-weight: 620; letter-spacing: -0.015em; }
.tiles dd > a { color: inherit; }
.tiles small { display: block; color: var(--muted); font-size: 0.8125rem; font-weight: 400; letter-spacing: 0; }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.875rem; overflow-wrap: normal; }
th, td { padding: 0.5rem; text-align: left; vertical-align: baseline; }
tr > :first-child { padding-left: 1rem; }
tr > :last-child { padding-right: 1rem; }
th { color: var(--muted); font-size: 0.75rem; font-weight: 550; white-space: nowrap; }
td { border-top: 1px solid var(--line); }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.tight { white-space: nowrap; }
.fill { width: 50%; overflow-wrap: anywhere; }

.tabs, .pills { display: flex; flex-wrap: wrap; font-size: 0.875rem; font-weight: 500; }
.tabs { gap: 0 1.4rem; border-bottom: 1px solid var(--line); }
.tabs a { margin-bottom: -1px; padding: 0.5rem 0; color: var(--muted); border-bottom: 2px solid transparent; }
.tabs a[aria-current] { color: var(--text); border-color: var(--accent); }
.pills { gap: 0.125rem; font-size: 0.8125rem; }
.pills a { padding: 0.25rem 0.65rem; border-radius: 6px; color: var(--muted); }
.pills a[aria-current] { color: var(--text); background: color-mix(in srgb, var(--muted) 15%, transparent); }
.tabs a:hover, .pills a:hover { color: var(--text); text-decoration: none; }
.pager { display: flex; align-items: center; justify-content: end; gap: 0.6rem; font-size: 0.875rem; }

.box { display: flex; flex-wrap: wrap; gap: 0.5rem; }
.box input { flex: 1 1 11rem; }
.hint { margin-top: -0.4rem; color: var(--muted); font-size: 0.8125rem; }
.hint summary { width: fit-content; }
.hint p { margin-top: 0.4rem; line-height: 1.9; }

@media (max-width: 40rem) {
  .tiles { gap: 0.5rem; }
  .tabs { gap: 0 1rem; }
  .box select { flex: 1; }
  th, td { padding-inline: 0.35rem; }
  .number { padding-right: 1rem; }
  .entry { flex-wrap: wrap; gap: 0.2rem 0.6rem; }
  .entry > div:first-of-type { flex-basis: 80%; }
  .entry .dot ~ .aside { margin-left: 1.2rem; }
}
`;
