/** The pages that stand in for one that cannot be shown. */
import type { ErrorBody, ErrorCode } from "../../base/errors.ts";
import { notice } from "../kit/blocks.ts";
import { html, sentence } from "../kit/html.ts";
import { refLink } from "../kit/links.ts";
import type { Page } from "../visit.ts";

const TITLES: Partial<Record<ErrorCode, string>> = {
  NOT_FOUND: "Not found",
  AMBIGUOUS: "Which one?",
  USAGE: "That cannot be asked",
  FORBIDDEN: "Your token does not reach this",
  NOT_READY: "Nearly ready",
  TIMED_OUT: "That took too long",
};

/** Where an error's own suggestion is meant for the command line. */
const ADVICE: Partial<Record<ErrorCode, string>> = {
  AMBIGUOUS: "It could be any of these.",
  NOT_READY: "This page reloads by itself.",
};

export function failurePage({ code, message, suggestion, candidates }: ErrorBody): Page {
  const title = TITLES[code] ?? "Something went wrong";
  const options = candidates.map((each) => html`<li>${/[#!]\d+$/.test(each) ? refLink(each) : each}</li>`);
  const body = html`<section class="panel lone stack">
    <h1>${title}</h1>
    <p>${sentence(message)}</p>
    <p class="muted">${sentence(ADVICE[code] ?? suggestion)}</p>
    ${options.length > 0 && html`<ul>${options}</ul>`}
    <p><a href="/">Go to the overview</a></p>
  </section>`;
  return { title, body };
}

/** `next` is the page to go on to. `refusal` says why the last token was not taken. */
export function signInPage(next: string, refusal?: string): Page {
  const body = html`<form class="panel lone stack" method="post" action="/sign-in">
    <h1>Sign in</h1>
    ${refusal && notice("bad", refusal)}
    <input type="hidden" name="next" value="${next}">
    <label>labbook token
      <input type="password" name="token" placeholder="lbk_…" autocomplete="current-password" required autofocus>
    </label>
    <button>Sign in</button>
    <p class="details">Whoever runs this server makes one with <code>labbook token create NAME</code>. It is not your GitLab token.</p>
  </form>`;
  return { title: "Sign in", body };
}
