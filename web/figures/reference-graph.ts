/** The references around an item, as a tree that grows to the right. Links across the tree are drawn too. */
import type { ReferenceRow } from "../../queries/parts/edges.ts";
import { toneOf } from "../kit/blocks.ts";
import { shortened } from "../kit/format.ts";
import { type Content, type Html, html } from "../kit/html.ts";
import { projectOf } from "../kit/items.ts";
import { itemAddress } from "../kit/links.ts";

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

const BOX = { width: 208, height: 46 };
const STEP = { x: 316, y: 60 };

export const VERBS: Record<ReferenceRow["type"], string> = {
  closes: "closes",
  mentioned: "mentions",
  related: "relates to",
  blocks: "blocks",
  duplicate: "duplicates",
  moved: "moved to",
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

/** All the references between two items are one line. The arrow points at the target. */
function line(near: Node, far: Node, edges: ReferenceRow[]): { path: Html; label: Content } {
  const isBranch = far.parent === near;
  const [x1, y1, y2] = [near.depth * STEP.x + BOX.width, middleOf(near), middleOf(far)];
  const x2 = far.depth * STEP.x;
  const shape =
    near.depth === far.depth
      ? `M${x1} ${y1 + 14} C${x1 + 30} ${y1 + 14} ${x1 + 30} ${y2 - 14} ${x1} ${y2 - 14}`
      : isBranch && y1 !== y2
        ? `M${x1} ${y1} h14 q8 0 8 8 V${y2 - 8} q0 8 8 8 H${x2}`
        : isBranch
          ? `M${x1} ${y1} H${x2}`
          : `M${x1} ${y1 + 14} C${x1 + 70} ${y1 + 14} ${x2 - 70} ${y2 + 14} ${x2} ${y2 + 14}`;
  const points = (at: Node) => edges.some(({ target, type }) => target === at.ref && type !== "related");
  const strong = edges.find(({ type }) => type !== "mentioned");
  const said = edges.map(({ source, type, target }) => `${source} ${VERBS[type]} ${target}`).join("; ");
  const path = html`<path class="${strong ? "" : "weak"}" d="${shape}"${points(near) && html` marker-start="url(#arrow)"`}${points(far) && html` marker-end="url(#arrow)"`}><title>${said}</title></path>`;
  const text = VERBS[strong?.type ?? "mentioned"];
  return {
    path,
    label:
      isBranch && html`<text class="relation" x="${x2 - 12}" y="${y2 - 7}" text-anchor="end">${text}</text>`,
  };
}

function box({ ref, title, state, depth, row }: Node, project: string): Html {
  const name = projectOf(ref) === project ? ref.slice(project.length) : ref.slice(ref.lastIndexOf("/") + 1);
  const drawn = html`<g class="${depth === 0 ? "root" : state ? "" : "outside"}" transform="translate(${depth * STEP.x} ${row * STEP.y})">
    <title>${ref} ${title}</title><rect width="${BOX.width}" height="${BOX.height}" rx="8"/>
    <svg width="${BOX.width - 6}" height="${BOX.height}"><circle class="${toneOf(state)}" cx="15" cy="15" r="4"/>
      <text class="caption" x="25" y="19">${shortened(name, 26)}</text>
      <text x="11" y="36">${shortened(title ?? "outside the mirror", 31)}</text></svg></g>`;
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
