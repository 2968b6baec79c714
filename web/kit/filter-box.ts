import { type Html, html } from "./html.ts";

interface Box {
  action: string;
  name: string;
  typed: string | undefined;
  label: string;
  fields: string[];
  /** What the words that are no field do. */
  words: Html;
  /** Parameters that the form keeps. */
  kept?: Record<string, string | undefined>;
}

export const filterBox = ({ action, name, typed, label, fields, words, kept = {} }: Box): Html =>
  html`<form class="box" role="search" aria-label="${label}" action="${action}">
    <input type="search" name="${name}" value="${typed}" aria-label="${label}" accesskey="f" autocapitalize="off"
      spellcheck="false" placeholder='state:opened label:"needs review" -author:@me words'>
    ${Object.entries(kept).map(([name, value]) => value && html`<input type="hidden" name="${name}" value="${value}">`)}
    <button>${label}</button>
  </form>
  <details class="hint"><summary>What you can type</summary>
    <p>${fields.map((field) => html`<code>${field}:</code> `)}</p>
    <p>Quote a value with spaces, and put <code>-</code> before a term to exclude it. ${words}</p>
  </details>`;
