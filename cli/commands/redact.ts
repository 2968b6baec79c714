import { LabbookError, toErrorBody } from "../../base/errors.ts";
import { finishRedaction, previewRedaction, type RedactReport, redact } from "../../producers/redact.ts";
import { MAX_UNMARKED } from "../../producers/redaction/survey.ts";
import type { RedactRequest } from "../../producers/redaction/target.ts";
import type { ChangeRow } from "../../queries/audit/changes-rows.ts";
import { parseRef } from "../../queries/parts/ref.ts";
import { withReader, withReaderClosed } from "../reader/connect.ts";
import type { Invocation, View } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { withLog } from "../shell/with-log.ts";
import { lines, plural, wrap } from "../views/kit/index.ts";

const NOTE_IN_URL = /#note_(\d+)$/;

function noteId(typed: string): number {
  const id = Number(NOTE_IN_URL.exec(typed.trim())?.[1] ?? /^\d+$/.exec(typed.trim())?.[0]);
  if (Number.isSafeInteger(id)) return id;
  throw new LabbookError("USAGE", `--note takes a comment's id or URL, and not ${JSON.stringify(typed)}.`, {
    suggestion: "`labbook notes` and `labbook history` show the ids.",
  });
}

async function itemNamed(ref: string, invocation: Invocation): Promise<RedactRequest> {
  const project = invocation.options.project as string | undefined;
  const question = { query: "history", input: { ref, project, limit: 1 }, waitMs: null };
  try {
    const { data } = await withReader(invocation, (reader) =>
      withProgress(reader.ask(question), reader, invocation.terminal),
    );
    const [{ project_id, item_type, iid }] = data as [ChangeRow];
    return { project: String(project_id), type: item_type, iid };
  } catch (error) {
    // The log also holds what no table does: removed projects, and items that could not be read.
    const { project: path = project, type, iid = 0 } = parseRef(ref) ?? {};
    if (toErrorBody(error).code === "NOT_FOUND" && path && type) return { project: path, type, iid };
    throw error;
  }
}

function requestOf(invocation: Invocation): RedactRequest | Promise<RedactRequest> {
  const ref = invocation.args.join(" ").trim();
  const { note } = invocation.options;
  if ((ref === "") === (note === undefined)) {
    throw new LabbookError("USAGE", "Name one thing to erase: an item, or a comment with --note.", {
      actions: ["labbook redact group/project#42", "labbook redact --note 1234"],
    });
  }
  // A link to a comment must never erase the item around it.
  if (note !== undefined || NOTE_IN_URL.test(ref)) return { note: noteId(String(note ?? ref)) };
  return itemNamed(ref, invocation);
}

const usingOf = (invocation: Invocation) => ({
  settings: invocation.settings,
  notice: invocation.terminal.note,
  withReaderClosed: (work: () => Promise<void>) => withReaderClosed(invocation, work),
});

const view: View<RedactReport> = ({ target, position, versions, quotations, log_events }, { width }) => {
  const isNote = target.startsWith("note ");
  const what = isNote ? target : `the title and description of ${target}`;
  const found = `${plural(versions, "text")} of its own and ${plural(quotations, "quotation")}`;
  const text = lines(
    `${position === null ? "Would erase" : "Erased"} ${what}: ${found}, in ${plural(log_events, "log event")}.`,
    !isNote && "Its comments stay; --note erases one.",
    position !== null &&
      "Later fetches are erased too. GitLab still has the text, so change any secret in it.",
  );
  return wrap(text, width);
};

const warningsOf = ({ common_phrases }: RedactReport, { log }: Invocation["settings"]) =>
  [
    common_phrases > 0 &&
      `More than ${MAX_UNMARKED} other texts share ${plural(common_phrases, "line or word", "lines or words")} ` +
        "with it, as with a template, and keep them. Search for the secret to be sure that it is gone.",
    /^kafka:/i.test(log ?? "") &&
      "A Kafka topic cannot be rewritten. labbook hides the text, but other consumers can still read it " +
        "until you copy the log to a new topic and delete this one.",
  ].filter((warning) => warning !== false);

export async function run(invocation: Invocation): Promise<void> {
  const { options, settings, terminal, wait, print } = invocation;
  const request = await requestOf(invocation);
  terminal.progress("Searching the whole log for the text");
  const act = options.yes ? redact : previewRedaction;
  const data = await withLog(settings, (log) => act(request, { ...usingOf(invocation), log }));
  if (options.yes && wait) {
    await withReader(invocation, (reader) => withProgress(reader.catchUp(), reader, terminal));
  }
  const unconfirmed = new LabbookError("USAGE", "Nothing was erased, because this cannot be undone.", {
    suggestion: "Add --yes to erase it.",
  });
  const meta = { position: data.position ?? undefined, warnings: warningsOf(data, settings) };
  await print({ data, meta, error: options.yes ? undefined : toErrorBody(unconfirmed) }, view);
}

export async function finishKilled(invocation: Invocation): Promise<void> {
  const { settings, terminal } = invocation;
  const isDone = await withLog(settings, (log) => finishRedaction({ ...usingOf(invocation), log }));
  if (isDone) terminal.note("A redaction was interrupted. What it had recorded is now carried out.");
}
