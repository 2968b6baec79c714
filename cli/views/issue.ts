import type { issue } from "../../queries/records/item-details.ts";
import type { ViewOf } from "./kit/index.ts";
import { itemDetail } from "./kit/item-detail.ts";

export const view: ViewOf<typeof issue> = (item, screen) =>
  itemDetail(
    item,
    {
      facts: [
        ["Type", item.issue_type !== "issue" && item.issue_type],
        ["Status", item.status],
        ["Due", item.due_date],
        ["Weight", item.weight],
        ["Visibility", item.confidential && screen.style.yellow("confidential")],
      ],
      links: [...item.closing_merge_requests, ...item.linked_items],
    },
    screen,
  );
