import type { Timeline } from "../../queries/story/timeline.ts";
import type { View } from "../output/screen.ts";
import { eventLog } from "./kit/events.ts";
import { itemState, paragraphs, projectOf, table, withShortRefs, words } from "./kit/index.ts";

export const view: View<Timeline> = ({ items, events }, screen) => {
  if (items.length === 0) return screen.style.dim("Nothing found");
  const titles = new Map(items.map(({ ref, title }) => [ref, title]));
  return withShortRefs([...titles.keys()], screen, (shorten) => {
    const projects = new Set(items.map(({ project_path }) => project_path));
    const short = (ref: string) => (projects.has(projectOf(ref)) ? shorten(ref) : ref);
    const cast = table(
      items,
      [
        { title: "", cell: ({ ref }) => short(ref), tone: "cyan" },
        { title: "", cell: (item) => itemState(item, screen) },
        { title: "", cell: ({ title }) => title, min: 24 },
        { title: "", cell: ({ via }) => via && `${words(via.relation)} ${short(via.ref)}`, tone: "dim" },
      ],
      screen,
      { header: false },
    );
    return paragraphs(
      cast,
      eventLog(events, { short, titles }, screen) || screen.style.dim("Nothing happened then."),
    );
  });
};
