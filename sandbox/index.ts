export { type GenerateOptions, generate } from "./generator/generate.ts";
export { mutateRandomly } from "./generator/mutate-randomly.ts";
export { createRandom, type Random } from "./generator/random.ts";
export type { Clock } from "./model/clock.ts";
export type * from "./model/types.ts";
export type { LoggedRequest, Reply, SandboxRequest } from "./server/exchange.ts";
export { type Intercept, type Sandbox, type SandboxOptions, serveSandbox } from "./server/serve.ts";
export { type Truth, truth } from "./truth.ts";
export { createWorld, type World } from "./world.ts";
