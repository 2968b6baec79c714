/** The references around an item, as a tree that grows to the right. Links across the tree are drawn too. */

import type { ReferenceRow } from "../../queries/parts/edges.ts";
import { toneOf } from "../kit/blocks.ts";
import { shortened } from "../kit/format.ts";
import { type Content, type Html, html } from "../kit/html.ts";
import { itemAddress } from "../kit/links.ts";
import { projectOf, seenFrom, withoutGroup } from "../plain/refs.ts";

interface End {
  ref: string;
  title: string | null;
  /** Null for an item outside the mirror. */
  state: string | null;
}

interface Node extends End {
  parent?: Node;
  depth: number;
  row: number;
}

const BOX = { width: 250, height: 46 };
const STEP = { x: 374, y: 60 };

/** The most telling first. */
export const VERBS: Record<ReferenceRow["type"], string> = {
  closes: "closes",
  blocks: "blocks",
  duplicate: "duplicates",
  moved: "moved to",
  related: "relates to",
  mentioned: "mentions",
};

const endOf = (edge: ReferenceRow, end: "source" | "target"): End => ({
  ref: edge[end],
  title: edge[`${end}_title`],
  state: edge[`${end}_state`],
});

/** Breadth first, so that each item stands as near to the root as it can. */
function layOut(root: End, edges: ReferenceRow[]): Map<string, Node> {
  const first: Node = { ...root, depth: 0, row: 0 };
  const nodes = new Map([[root.ref, first]]);
  for (const parent of nodes.values()) {
    for (const edge of edges.filter(({ source, target }) => [source, target].includes(parent.ref))) {
      const other = endOf(edge, edge.source === parent.ref ? "target" : "source");
      if (!nodes.has(other.ref)) nodes.set(other.ref, { ...other, parent, depth: parent.depth + 1, row: 0 });
    }
  }
  /** A node is level with its first child. Gives the next free row. */
  function place(node: Node, row: number): number {
    node.row = row;
    const children = [...nodes.values()].filter(({ parent }) => parent === node);
    return Math.max(
      row + 1,
      children.reduce((free, child) => place(child, free), row),
    );
  }
  place(first, 0);
  return nodes;
}

const middleOf = ({ row }: Node) => row * STEP.y + BOX.height / 2;

/** A branch leaves its parent by a trunk that its siblings share, so its arrow is on a stretch of its own. */
function shapeOf(near: Node, far: Node): { trunk?: string; own: string } {
  const [x1, x2] = [near.depth * STEP.x + BOX.width, far.depth * STEP.x];
  const [y1, y2] = [middleOf(near), middleOf(far)];
  if (far.parent === near) {
    const trunk = y1 === y2 ? "h36" : `h20q8 0 8 8V${y2 - 8}q0 8 8 8`;
    return { trunk: `M${x1} ${y1}${trunk}`, own: `M${x1 + 36} ${y2}H${x2}` };
  }
  const [from, to] = [y1 + 15, y2 + 15];
  if (near.depth === far.depth)
    return { own: `M${x1} ${from}C${x1 + 24} ${from} ${x1 + 24} ${to - 30} ${x1} ${to - 30}` };
  return { own: `M${x1} ${from}C${x1 + 80} ${from} ${x2 - 80} ${to} ${x2} ${to}` };
}

/** All the references between two items are one line. An arrow points at the target. */
function line(near: Node, far: Node, edges: ReferenceRow[]): { path: Html; label: Content } {
  const { trunk, own } = shapeOf(near, far);
  const [type, verb] = Object.entries(VERBS).find(([each]) => edges.some((edge) => edge.type === each)) ?? [];
  const arrow = (at: Node, end: string) =>
    edges.some((edge) => edge.type === type && (edge.target === at.ref || type === "related")) &&
    html` marker-${end}="url(#arrow)"`;
  const said = edges.map((edge) => `${edge.source} ${VERBS[edge.type]} ${edge.target}`).join("; ");
  return {
    path: html`${trunk && html`<path class="trunk" d="${trunk}"/>`}<path class="${type}" d="${own}"${arrow(near, "start")}${arrow(far, "end")}><title>${said}</title></path>`,
    label:
      trunk &&
      html`<text class="relation" x="${far.depth * STEP.x - 44}" y="${middleOf(far) - 8}" text-anchor="middle">${verb}</text>`,
  };
}

function box({ ref, title, state, depth, row }: Node, project: string): Html {
  const name = withoutGroup(seenFrom(project, ref));
  const drawn = html`<g class="${depth === 0 ? "root" : state ? "" : "outside"}" transform="translate(${depth * STEP.x} ${row * STEP.y})">
    <title>${ref} ${title}</title><rect width="${BOX.width}" height="${BOX.height}" rx="8"/>
    <svg width="${BOX.width - 6}" height="${BOX.height}"><circle class="${toneOf(state)}" cx="15" cy="15" r="4"/>
      <text class="caption" x="25" y="19">${shortened(name, 26)}</text>
      <text x="11" y="36">${shortened(title ?? "outside the mirror", 35)}</text></svg></g>`;
  return state && depth > 0 ? html`<a href="${itemAddress(ref, { tab: "references" })}">${drawn}</a>` : drawn;
}

export function referenceGraph(root: End, edges: ReferenceRow[]): Html {
  const nodes = [...layOut(root, edges).values()];
  const lines = nodes.flatMap((near, at) => {
    const own = edges.filter(({ source, target }) => source === near.ref || target === near.ref);
    return nodes.slice(at + 1).flatMap((far) => {
      const between = own.filter(({ source, target }) => source === far.ref || target === far.ref);
      return between.length > 0 ? line(near, far, between) : [];
    });
  });
  const width = Math.max(...nodes.map(({ depth }) => depth)) * STEP.x + BOX.width + 24;
  const height = Math.max(...nodes.map(({ row }) => row)) * STEP.y + BOX.height;
  return html`<div class="scroll"><svg class="graph" width="${width}" height="${height}" role="group" aria-label="References around ${root.ref}">
    <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto-start-reverse"><path d="M0 0L8 4L0 8z"/></marker>
    ${lines.map(({ path }) => path)}${lines.map(({ label }) => label)}${nodes.map((node) => box(node, projectOf(root.ref)))}
  </svg></div>`;
}
