import type { NoteRow, Thread } from "../../queries/parts/threads.ts";
import { projectOf } from "../plain/refs.ts";
import { badge } from "./blocks.ts";
import { ago, shortened } from "./format.ts";
import { type Content, type Html, html, separated } from "./html.ts";
import { avatar } from "./items.ts";
import { address, itemAddress, person } from "./links.ts";
import { markdown, markdownLine, type Owner } from "./markdown.ts";

/** A description or a comment, under its author. */
export const post = (author: string | null, details: Content[], body: Content, id?: string): Html =>
  html`<article class="note"${id && html` id="${id}"`}>${avatar(author)}<div>
    <div class="details">${separated([person(author), ...details])}</div>${body}
  </div></article>`;

/** GitLab writes a change of title in HTML, and lists commits in HTML after the first line. */
function gist(body: string): string {
  const [line = ""] = body.split("\n", 1);
  return line.startsWith("<") ? line.replace(/<\/?code\b[^<>]*>/g, '"').replace(/<[^<>]*>/g, "") : line;
}

const systemNote = ({ id, author, body, created_at }: NoteRow, owner: Owner): Html =>
  html`<p class="system" id="note_${id}">${person(author)} ${markdownLine(shortened(gist(body), 1000), owner)} · ${ago(created_at)}</p>`;

function comment(note: NoteRow, owner: Owner): Html {
  if (note.system) return html`<div class="note">${systemNote(note, owner)}</div>`;
  const when = html`<a href="${itemAddress(note.ref, {}, note.id)}">${ago(note.created_at)}</a>`;
  return post(
    note.author,
    [when, note.internal && badge("internal")],
    markdown(note.body, owner),
    `note_${note.id}`,
  );
}

function place({ ref, path, line_start, line_end }: Thread): Content {
  if (path === null) return html`<span class="details">Thread</span>`;
  const start = line_start === null ? path : `${path}:${line_start}`;
  const href = address("/files", { path: start, project: projectOf(ref) });
  return html`<a class="path" href="${href}">${start}${line_end !== line_start && line_end && `-${line_end}`}</a>`;
}

export function threadBlock(thread: Thread, owner: Owner): Content {
  const { notes, path, resolvable, resolved } = thread;
  if (notes.every(({ system }) => system)) return notes.map((note) => systemNote(note, owner));
  const state = resolvable && badge(resolved ? "resolved" : "unresolved");
  return html`<section class="panel thread">
    ${(path !== null || resolvable) && html`<header>${place(thread)}${state}</header>`}
    ${notes.map((note) => comment(note, owner))}
  </section>`;
}
