export { type GenerateOptions, generate } from "./generator/generate.ts";
export { mutateRandomly } from "./generator/mutate-randomly.ts";
export { createRandom } from "./generator/random.ts";
export type { Reply, SandboxRequest } from "./server/exchange.ts";
export { type Intercept, type Sandbox, serveSandbox } from "./server/serve.ts";
export { truth } from "./truth.ts";
export { createWorld } from "./world.ts";
