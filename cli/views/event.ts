import type { event } from "../../queries/audit/events.ts";
import { dotted, fields, moment, paragraphs, section, type ViewOf, wrap } from "./kit/index.ts";

export const view: ViewOf<typeof event> = (data, screen) => {
  const json = (title: string, value: unknown) =>
    section(
      title,
      screen,
      ({ width }) => value !== null && wrap(JSON.stringify(value, null, 2) ?? "", width),
    );
  return paragraphs(
    wrap(
      dotted(
        screen.style.bold(`Position ${data.position}`),
        data.type,
        data.run !== null && `run ${data.run}`,
      ),
      screen.width,
    ),
    fields(
      [
        ["Recorded", moment(data.recorded_at, screen)],
        ["Hash", data.hash],
        ["Body digest", data.body_digest],
      ],
      screen,
    ),
    json("Data", data.data),
    json("Body", data.body),
  );
};
