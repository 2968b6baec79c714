import type { Timeline } from "../../queries/story/timeline.ts";
import { projectOf } from "../../web/plain/refs.ts";
import type { View } from "../output/screen.ts";
import { eventLog } from "./kit/events.ts";
import { itemState, paragraphs, table, withShortRefs, words } from "./kit/index.ts";

export const view: View<Timeline> = ({ items, events }, screen) => {
  if (items.length === 0) return screen.style.dim("Nothing found");
  const titles = new Map(items.map(({ ref, title }) => [ref, title]));
  return withShortRefs([...titles.keys()], screen, (shorten) => {
    const projects = new Set(items.map(({ project_path }) => project_path));
    const short = (ref: string) => (projects.has(projectOf(ref)) ? shorten(ref) : ref);
    const cast = table(
      items,
      [
        { cell: ({ ref }) => short(ref), tone: "cyan" },
        { cell: (item) => itemState(item, screen) },
        { cell: ({ title }) => title, min: 24 },
        { cell: ({ via }) => via && `${words(via.relation)} ${short(via.ref)}`, tone: "dim" },
      ],
      screen,
    );
    return paragraphs(
      cast,
      eventLog(events, { short, titles }, screen) || screen.style.dim("Nothing happened then."),
    );
  });
};
