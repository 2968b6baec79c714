import type { Trace } from "../../queries/story/trace.ts";
import { seenFrom } from "../../web/plain/refs.ts";
import type { Screen, View } from "../output/screen.ts";
import { changeOf, fileHeading, mergeRequestHeading } from "./kit/files.ts";
import { inset, itemState, lines, paragraphs, table, threads } from "./kit/index.ts";

type Chain = Trace["chains"][number];

const reasons = ({ issues, merge_request: { project_path } }: Chain, screen: Screen) =>
  table(
    issues,
    [
      { cell: ({ relation }) => (relation === "closes" ? "closes" : "see"), tone: "dim" },
      { cell: ({ ref }) => seenFrom(project_path, ref), tone: "cyan" },
      { cell: (row) => itemState(row, screen) },
      { cell: ({ title }) => title, min: 20 },
    ],
    screen,
  );

export const view: View<Trace> = (trace, screen) =>
  paragraphs(
    fileHeading(trace, screen),
    trace.chains.length === 0 && screen.style.dim("No merge request touched it."),
    ...trace.chains.map((chain) =>
      lines(
        mergeRequestHeading(chain.merge_request, changeOf(chain, trace), screen),
        inset(screen, (inner) => lines(reasons(chain, inner), threads(chain.discussions, inner))),
      ),
    ),
  );
