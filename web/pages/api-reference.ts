/** The API, from the definitions of the queries. Each can be tried, within the caller's limits. */
import { LabbookError } from "../../base/errors.ts";
import {
  catalog,
  inputOfPlaceholder,
  outputSchemaOf,
  type Parameter,
  type QueryEntry,
} from "../../queries/catalog.ts";
import type { Query } from "../../queries/definition.ts";
import { QUERIES } from "../../queries/index.ts";
import { badge, heading, jsonBlock, mistake, padded, panel, rows } from "../kit/blocks.ts";
import { type Content, type Html, html, sentence } from "../kit/html.ts";
import { link } from "../kit/links.ts";
import { orMistake, type PageMaker, type Visit } from "../visit.ts";

/** As much of the OpenAPI document as the index reads. */
export type OpenApi = () => {
  paths: Record<string, Record<string, { operationId: string; summary: string }>>;
};

type Schema = ReturnType<typeof outputSchemaOf>;

export const apiIndex =
  (openApi: OpenApi): PageMaker =>
  async () => {
    const operations = Object.entries(openApi().paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, { operationId, summary }]) => {
        const isQuery = catalog().some(({ name }) => name === operationId);
        const route = isQuery ? link(`/api/${operationId}`, path) : path;
        const row = html`<div class="route"><span>${badge(method.toUpperCase(), "info")} <span class="path">${route}</span></span><span>${summary}</span></div>`;
        return { isQuery, row };
      }),
    );
    const listed = (isQuery: boolean) =>
      rows(operations.filter((each) => each.isQuery === isQuery).map(({ row }) => row));
    const lead = sentence(
      "Every answer is `{ok, data, meta}` or `{ok, error}`. Page through a list by passing `meta.next_cursor` as `cursor`. Where tokens are on, send `Authorization: Bearer TOKEN`.",
    );
    const document = html`<a class="button" href="/openapi.json">OpenAPI document</a>`;
    const body = html`${heading("API reference", lead, document)}${panel("Queries", listed(true))}${panel("Other routes", listed(false))}`;
    return { title: "API reference", body };
  };

function typeOf(schema: Schema): string {
  if (schema.anyOf) return schema.anyOf.map(typeOf).join(" | ");
  if (schema.enum) return schema.enum.join(" | ");
  if (schema.items) return `array of ${typeOf(schema.items as Schema)}`;
  return schema.format ?? [schema.type ?? "any"].flat().join(" | ");
}

function fieldsOf(schema: Schema): Content {
  const inner = (schema.items as Schema | undefined) ?? schema.anyOf?.[0];
  if (inner) return fieldsOf(inner);
  const fields = Object.entries((schema.properties ?? {}) as Record<string, Schema>).map(([name, field]) => {
    const line = html`<code>${name}</code> <span class="details">${typeOf(field)}</span> ${sentence(field.description ?? "")}`;
    const nested = fieldsOf(field);
    return html`<li>${nested ? html`<details><summary>${line}</summary>${nested}</details>` : line}</li>`;
  });
  return fields.length > 0 && html`<ul class="fields">${fields}</ul>`;
}

function control({ name, type, choices, fallback, required }: Parameter, value: string | undefined): Html {
  const options = type === "boolean" ? ["true", "false"] : choices;
  if (!options)
    return html`<input name="${name}" id="${name}" value="${value}" placeholder="${fallback}" autocapitalize="off"${required && html` required`}>`;
  return html`<select name="${name}" id="${name}"><option value="">${fallback !== undefined && `(${fallback})`}</option>${options.map((each) => html`<option${each === value && html` selected`}>${each}</option>`)}</select>`;
}

async function attempt(
  { ask, given, url }: Visit,
  query: Query,
  { route, parameters }: QueryEntry,
): Promise<Html> {
  const search = new URLSearchParams();
  for (const { name } of parameters) if (given(name)) search.set(name, given(name) ?? "");
  const answer = await ask(query, Object.fromEntries(search));
  const path = route.replace(/\{(\w+)\}/g, (_, placeholder) => {
    search.delete(inputOfPlaceholder(placeholder));
    return encodeURIComponent(given(inputOfPlaceholder(placeholder)) ?? "");
  });
  const href = `/v1${path}${search.size > 0 ? `?${search}` : ""}`;
  const curl = `curl '${(url.origin + href).replaceAll("'", "%27")}'`;
  return panel(
    "Answer",
    [html`<pre class="command">${curl}</pre>`, jsonBlock(answer, href)],
    link(href, "As JSON"),
  );
}

export const apiQuery: PageMaker = async (visit) => {
  const entry = catalog().find(({ name }) => name === visit.params.name);
  const query = QUERIES.find(({ name }) => name === entry?.name);
  if (!entry || !query)
    throw new LabbookError("NOT_FOUND", "There is no such query.", {
      suggestion: "The API page lists them.",
    });
  const isTried = visit.url.searchParams.has("try");
  const { body, status } = await orMistake(
    async () => (isTried ? attempt(visit, query, entry) : html``),
    mistake,
  );
  const inPath = [...entry.route.matchAll(/\{(\w+)\}/g)].map(([, placeholder = ""]) =>
    inputOfPlaceholder(placeholder),
  );
  const parameters = entry.parameters.map((each) => ({
    ...each,
    required: each.required || inPath.includes(each.name),
  }));
  const inputs = parameters.map(
    (each) => html`<div class="route"><div><label for="${each.name}"><code>${each.name}</code></label>
      <span class="details">${each.type}${each.many && ", repeatable"}${each.required && ", required"}</span>
      <p class="excerpt">${sentence(each.description)}</p></div>${control(each, visit.given(each.name))}</div>`,
  );
  const title = `GET /v1${entry.route}`;
  return {
    title,
    status,
    body: html`${heading(title, entry.summary, html`<a class="button" href="/api">All routes</a>`)}${body}
      <div class="columns even">
        <form action="/api/${entry.name}">${panel("Parameters", rows(inputs) || padded("It takes none."), html`<button name="try">Try it</button>`)}</form>
        <div class="stack">
          ${panel(entry.isList ? "The fields of each row" : "The fields of data", padded(fieldsOf(outputSchemaOf(query))))}
          ${panel("On the command line", html`<pre class="command">${entry.command.examples.join("\n")}</pre>`)}
        </div>
      </div>`,
  };
};
