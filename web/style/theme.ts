/** Colours, type, and the plain elements. Each colour is given for light and for dark. */
const TINTS = [25, 70, 120, 165, 205, 255, 300, 345].map(
  (hue, at) => `.tint-${at} {
  --tone: light-dark(oklch(0.45 0.11 ${hue}), oklch(0.82 0.09 ${hue})); --solid: oklch(0.68 0.14 ${hue});
}`,
);

export const THEME = `
:root {
  color-scheme: light dark;
  --page: light-dark(#f6f7f6, #0f1315);
  --panel: light-dark(#ffffff, #171c1f);
  --sunken: light-dark(#f3f5f4, #1e2529);
  --line: light-dark(#dfe3e2, #2b3439);
  --edge: light-dark(#aab4b2, #4d5a61);
  --text: light-dark(#1a2220, #e3e9e8);
  --muted: light-dark(#586563, #9aa8a9);
  --accent: light-dark(#0b6e66, #5fd4c4);
  --good: light-dark(#166f37, #6bd48e);
  --warn: light-dark(#855400, #ecbb58);
  --bad: light-dark(#b3261e, #ff938a);
  --info: light-dark(#1c5bb8, #86b7ff);
  --merged: light-dark(#7038c0, #c3a3ff);
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
/* A tone is dark enough for text. A solid is for shapes. */
.plain { --tone: var(--muted); --solid: var(--edge); }
.good, ins { --tone: var(--good); --solid: light-dark(#36a968, #45b877); }
.warn { --tone: var(--warn); --solid: light-dark(#e09a1a, #e0a93c); }
.bad, del { --tone: var(--bad); --solid: light-dark(#e0554b, #ec6f66); }
.info { --tone: var(--info); --solid: light-dark(#4a8be6, #5f9cf0); }
.merged { --tone: var(--merged); --solid: light-dark(#9463e0, #a883ee); }
${TINTS.join("\n")}

* { box-sizing: border-box; }
body {
  margin: 0; min-height: 100vh; display: flex; flex-direction: column;
  background: var(--page); color: var(--text); overflow-wrap: anywhere;
  font: 0.9375rem/1.5 Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif;
}
h1, h2, h3, p, dl, dd, pre { margin: 0; }
h1 { font-size: 1.5rem; line-height: 1.25; font-weight: 650; letter-spacing: -0.015em; }
h2, h3 { font-size: 1em; font-weight: 600; }
strong { font-weight: 600; }
a { color: var(--accent); text-decoration: none; text-underline-offset: 0.18em; }
a:hover, p a, .prose a, .notice a { text-decoration: underline; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; border-radius: 4px; }
code, pre, .path { font-family: var(--mono); font-size: 0.8125rem; }
code { padding: 0.1em 0.35em; border-radius: 4px; background: color-mix(in srgb, var(--muted) 13%, transparent); }
mark { color: inherit; border-radius: 3px; background: light-dark(#fdeaa0, #5d4a12); }
summary { cursor: pointer; }
time { white-space: nowrap; }
.muted { color: var(--muted); }
.person { color: inherit; font-weight: 500; }
.outward::after { content: "\\a0↗" / ""; }

input, select, button, .button {
  font: inherit; color: var(--text); background: var(--panel);
  min-height: 2.25rem; padding: 0.3rem 0.75rem; border: 1px solid var(--edge); border-radius: 7px;
}
input, select { min-width: 0; max-width: 100%; }
input:focus-visible, select:focus-visible { outline-offset: -1px; border-radius: 7px; }
::placeholder { color: var(--muted); opacity: 0.85; }
button, .button {
  display: inline-flex; align-items: center; justify-content: center; gap: 0.3em;
  font-size: 0.875rem; font-weight: 500; white-space: nowrap; cursor: pointer;
}
button { color: var(--panel); background: var(--accent); border-color: transparent; }
.button, button.quiet { color: var(--text); background: var(--panel); border-color: var(--line); }
a.button:hover, button.quiet:hover { border-color: var(--edge); text-decoration: none; }
span.button { color: var(--muted); opacity: 0.6; cursor: default; }
`;
