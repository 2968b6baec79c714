/** Issues and merge requests, as they look in lists. */
import type { ItemRow } from "../../queries/parts/items.ts";
import { badge, toneOf } from "./blocks.ts";
import { ago, tintOf } from "./format.ts";
import { type Content, type Html, html, separated } from "./html.ts";
import { address, itemAddress, LISTS, person, term } from "./links.ts";

type Item = ItemRow & { draft?: boolean; confidential?: boolean };

export const stateOf = ({ state, draft, gone_at }: Item): string =>
  gone_at ? "gone" : draft && state === "opened" ? "draft" : state;

const stateDot = (state: string): Html =>
  html`<span class="dot ${toneOf(state)}" role="img" aria-label="${state}" title="${state}"></span>`;

export const avatar = (name: string | null): Html =>
  html`<span class="avatar ${tintOf(name ?? "")}" aria-hidden="true">${[...(name ?? "?")][0]}</span>`;

/** Scoped labels of one scope share a tint. */
export const labels = ({ type, labels }: Pick<Item, "type" | "labels">): Content =>
  labels.map(
    (name) =>
      html`<a class="label ${tintOf(name.split("::")[0] ?? "")}" href="${address(LISTS[type], { filter: term("label", name) })}">${name}</a> `,
  );

interface Entry {
  state?: string;
  title: Content;
  /** The small line under the title. */
  details: Content[];
  excerpt?: Content;
  aside?: Content;
}

/** The shape of every row that names something. */
export const entry = ({ state, title, details, excerpt, aside }: Entry): Html =>
  html`<div class="entry">${state && stateDot(state)}<div>
    <div class="title">${title}</div>${excerpt && html`<p class="excerpt">${excerpt}</p>`}
    <div class="details">${separated(details)}</div>
  </div>${aside && html`<div class="aside">${aside}</div>`}</div>`;

export const titleLink = (ref: string, title: Content, noteId?: number | null): Html =>
  html`<a class="name" href="${itemAddress(ref, {}, noteId)}">${title}</a>`;

export const itemEntry = (item: Item, more: Partial<Entry> = {}): Html =>
  entry({
    state: stateOf(item),
    title: [
      titleLink(item.ref, item.title),
      " ",
      item.confidential && [badge("confidential"), " "],
      labels(item),
    ],
    aside: badge(stateOf(item)),
    ...more,
    details: [
      item.ref,
      ...(more.details ?? [person(item.author), ["updated ", ago(item.updated_at)], item.milestone]),
    ],
  });
