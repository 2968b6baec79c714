import type { CommandSpec } from "../shell/command.ts";

export const EMBED_COMMAND: CommandSpec = {
  name: "embed",
  summary: "Embed the texts that have no vectors yet, for search by meaning",
  group: "Search and explain",
  options: [
    { flags: "--retry-failed", description: "Try again the texts that the embedder refused" },
    { flags: "--full", description: "Delete every vector, of any model, and embed all texts again" },
  ],
  examples: ["labbook embed", "labbook embed --retry-failed"],
  load: () => import("./embed.ts"),
};
