/** The chart of runs, the reference graph, bars, and the overview's coverage. */
export const FIGURES = `
svg text { fill: var(--muted); font-size: 0.75rem; }
.bar { display: block; width: 100%; min-width: 3rem; height: 0.5rem; margin-block: 0.3rem 0.1rem; fill: var(--accent); }

.chart { display: block; width: 100%; overflow: visible; }
.chart line { stroke: var(--line); }
.chart rect { fill: var(--solid); }
.chart .slot { fill: transparent; }
.chart a:is(:hover, :focus-visible) .slot { fill: color-mix(in srgb, var(--muted) 10%, transparent); }
.chart a:hover, .graph a:hover { text-decoration: none; }
.chart .caption { fill: var(--text); font-weight: 550; }
.requests { --solid: light-dark(#a3b8b5, #566a6d); }
.legend { display: flex; flex-wrap: wrap; gap: 0.2rem 0.9rem; margin-top: 0.6rem; }

.graph { display: block; margin: 1rem; overflow: visible; }
.graph path { fill: none; stroke: var(--muted); stroke-width: 1.5; }
.graph path.trunk { stroke: var(--edge); }
.graph path.mentioned { stroke-dasharray: 4 4; }
.graph marker path { fill: var(--muted); stroke: none; }
.graph rect { fill: var(--panel); stroke: var(--edge); }
.graph .root rect, .graph a:is(:hover, :focus-visible) rect { stroke: var(--accent); stroke-width: 2; }
.graph .outside rect { stroke-dasharray: 4 3; }
.graph circle { fill: var(--solid); }
.graph .caption { fill: var(--text); font-weight: 550; }
.graph .relation { paint-order: stroke; stroke: var(--panel); stroke-width: 5px; stroke-linejoin: round; }

.coverage > summary { display: flex; flex-wrap: wrap; align-items: center; gap: 0.3rem 1rem; padding: 0.7rem 1rem; }
.coverage > summary::before { content: "›" / ""; width: 0.4rem; color: var(--muted); }
.coverage[open] > summary::before { rotate: 90deg; }
.coverage > summary > strong { flex: 1 1 11rem; }
.coverage > summary:focus-visible { outline-offset: -2px; }
.coverage .padded { padding-block: 0 0.5rem; }
.kinds { display: flex; gap: 2px; }
.kinds span { width: 0.45rem; height: 0.9rem; border-radius: 2px; background: var(--solid); }
.kinds .plain { opacity: 0.3; }
@media (max-width: 40rem) {
  .coverage > summary > strong { flex-basis: 85%; }
  .coverage > summary > strong + span { margin-left: 1.4rem; }
  .kinds { display: none; }
}
`;
