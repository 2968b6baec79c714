/** The top bar, and how a page's parts are laid out. */
export const FRAME = `
.skip { position: absolute; top: -4rem; left: 0.5rem; z-index: 1; padding: 0.6rem 1rem; background: var(--panel); }
.skip:focus { top: 0.5rem; }
.top { background: var(--panel); border-bottom: 1px solid var(--line); }
.top > div, main, body > footer { width: 100%; max-width: 74rem; margin: 0 auto; padding: 0 1.5rem; }
.top > div { display: flex; flex-wrap: wrap; align-items: center; gap: 0 0.75rem; }
.brand {
  display: flex; align-items: center; gap: 0.5rem; height: 3.5rem; margin-right: 0.75rem;
  color: inherit; font-size: 1.0625rem; font-weight: 650; letter-spacing: -0.01em;
}
.top a:hover { text-decoration: none; }
.top nav { display: flex; flex-wrap: wrap; gap: 0.125rem; }
.top nav a { padding: 0.4rem 0.7rem; border-radius: 7px; color: var(--muted); font-size: 0.875rem; font-weight: 500; }
.top nav a:hover { color: var(--text); background: var(--sunken); }
.top nav a[aria-current] { color: var(--accent); background: color-mix(in srgb, var(--accent) 11%, transparent); }
.find { flex: 1 1 5rem; display: flex; justify-content: end; min-width: 0; }
.find input { width: 100%; max-width: 15rem; background: var(--page); border-color: var(--line); }

main { flex: 1; padding-top: 1.75rem; }
main:focus-visible { outline: none; }
main, .stack { display: flex; flex-direction: column; gap: 1rem; min-width: 0; }
body > footer { padding-block: 2.5rem 1.5rem; color: var(--muted); font-size: 0.8125rem; }
.heading { display: flex; flex-wrap: wrap; align-items: start; justify-content: space-between; gap: 0.75rem 1.5rem; }
.heading > div:first-child { flex: 1 1 20rem; min-width: 0; }
h1 .badge { margin-left: 0.3rem; vertical-align: 0.3em; }
.heading p { margin-top: 0.4rem; color: var(--muted); }
.heading p a:not(:hover) { text-decoration: none; }
.columns { display: grid; grid-template-columns: minmax(0, 1fr) var(--side, 21rem); gap: 1rem; align-items: start; }
.columns.item { --side: 16rem; gap: 1rem 1.75rem; }
.columns.even { --side: minmax(0, 1fr); }
.spread { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 0.5rem 1rem; }
.lone { width: 100%; max-width: 30rem; margin: 8vh auto 0; padding: 2rem; }
.lone ul { margin: 0; padding-left: 1.25rem; }
.lone label { display: grid; gap: 0.3rem; font-weight: 500; }

@media (max-width: 60rem) {
  .columns { grid-template-columns: minmax(0, 1fr); }
  .columns > aside { padding-top: 1rem; border-top: 1px solid var(--line); }
  .columns.side-first > :last-child { order: -1; }
  .top nav { order: 1; width: 100%; padding-bottom: 0.5rem; }
}
@media (max-width: 40rem) {
  .top > div, main, body > footer { padding-inline: 0.75rem; }
  .top nav a { padding: 0.45rem 0.6rem; }
  main { padding-top: 1.25rem; }
  h1 { font-size: 1.25rem; }
  /* A smaller field makes a phone zoom in. */
  input, select { font-size: 1rem; }
  .lone { margin-top: 1rem; padding: 1.25rem; }
  .wide { display: none; }
}
`;
