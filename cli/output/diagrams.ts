/** The reference graph as source for Mermaid and Graphviz. A title stays text in both. */
import type { ReferenceRow } from "../../queries/parts/edges.ts";
import { harmlessLine } from "./harmless.ts";

interface Node {
  id: string;
  /** The reference, then the title where it is known. */
  label: string[];
  isOutside: boolean;
}

const MAX_TITLE = 48;

function shortened(title: string): string {
  const letters = [...title];
  return letters.length > MAX_TITLE ? `${letters.slice(0, MAX_TITLE - 1).join("")}…` : title;
}

function graphOf(rows: ReferenceRow[]) {
  const nodes = new Map<string, Node>();
  function idOf(ref: string, title: string | null): string {
    const label = (title === null ? [ref] : [ref, shortened(title)]).map(harmlessLine);
    const node = nodes.get(ref) ?? { id: `n${nodes.size + 1}`, label, isOutside: title === null };
    nodes.set(ref, node);
    return node.id;
  }
  const edges = rows.map(({ source, source_title, target, target_title, type }) => ({
    from: idOf(source, source_title),
    to: idOf(target, target_title),
    type,
  }));
  return { nodes: [...nodes.values()], edges };
}

const MERMAID_ARROWS: Record<string, string> = { mentioned: "-.->", related: "---", closes: "==>" };

// Within quotes Mermaid still reads HTML, Markdown, maths, icons and directives, but not in its entities.
const mermaidText = (text: string) => text.replace(/["#$%&:;<>\\`*_]/g, (sign) => `#${sign.charCodeAt(0)};`);

function mermaid(rows: ReferenceRow[]): string[] {
  const { nodes, edges } = graphOf(rows);
  return [
    "flowchart LR",
    ...nodes.map(({ id, label }) => `  ${id}["${label.map(mermaidText).join("<br>")}"]`),
    ...edges.map(({ from, to, type }) => `  ${from} ${MERMAID_ARROWS[type] ?? "-->"}|${type}| ${to}`),
    ...nodes.filter(({ isOutside }) => isOutside).map(({ id }) => `  style ${id} stroke-dasharray: 4 4`),
  ];
}

const DOT_STYLES: Record<string, string> = {
  mentioned: ", style=dashed",
  related: ", dir=none",
  closes: ", style=bold",
};

const dotText = (text: string) => text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");

function dot(rows: ReferenceRow[]): string[] {
  const { nodes, edges } = graphOf(rows);
  return [
    "digraph references {",
    "  rankdir=LR;",
    "  node [shape=box];",
    ...nodes.map(
      ({ id, label, isOutside }) =>
        `  ${id} [label="${label.map(dotText).join("\\n")}"${isOutside ? ", style=dashed" : ""}];`,
    ),
    ...edges.map(({ from, to, type }) => `  ${from} -> ${to} [label="${type}"${DOT_STYLES[type] ?? ""}];`),
    "}",
  ];
}

/** Each gives its source as lines. */
export const DIAGRAMS: Record<string, (rows: ReferenceRow[]) => string[]> = { mermaid, dot };
