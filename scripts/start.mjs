// `npm start` runs the demo. `npm start -- group/project` mirrors that project and serves it.
import "./ready.mjs";

const args = process.argv.slice(2);
const DEMO_OPTIONS = ["--port", "--home"];
const hasTargets = args.some(
  (arg, at) => /^--group(=|$)/.test(arg) || !(arg.startsWith("-") || DEMO_OPTIONS.includes(args[at - 1])),
);
process.argv.splice(2, 0, ...(hasTargets ? ["sync", "--serve"] : ["demo"]));
await import("../dist/cli/main.js");
