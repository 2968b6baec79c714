// Installs labbook outside the checkout and uses it as a new user would: the demo, the console, the
// README's examples, and a sync of the recorded projects where ../shared has them.
//   --git        install from a git URL of this checkout's HEAD, and not from `npm pack`
//   --node 24    run it on that major version, from npm's `node` package
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs, promisify } from "node:util";

const { values } = parseArgs({ options: { git: { type: "boolean" }, node: { type: "string" } } });
const root = fileURLToPath(new URL("..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "labbook-install-"));
const neutral = Object.entries(process.env).filter(
  ([name]) => !/^(LABBOOK_|GITLAB_|npm_(?!config))/.test(name),
);
const env = { ...Object.fromEntries(neutral) };
const shell = async (line, more = {}, cwd = folder) =>
  (
    await promisify(execFile)("bash", ["-euo", "pipefail", "-c", line], {
      cwd,
      env: { ...env, ...more },
      maxBuffer: 1 << 26,
    })
  ).stdout;

async function install() {
  writeFileSync(join(folder, "package.json"), "{}");
  const packed = async () =>
    (await shell('npm pack --silent --pack-destination "$TO"', { TO: folder }, root))
      .trim()
      .split("\n")
      .at(-1);
  const SOURCE = values.git ? `git+${pathToFileURL(root)}` : `./${await packed()}`;
  await shell('npm install --silent "$SOURCE"', { SOURCE });
  if (values.node) await shell('npm install --silent --prefix runtime "node@$MAJOR"', { MAJOR: values.node });
  const bins = ["runtime/node_modules/.bin", "node_modules/.bin"].map((bin) => join(folder, bin));
  env.PATH = [...bins, env.PATH].join(delimiter);
  const version = (await shell("node --version")).trim();
  assert.ok(
    !values.node || version.startsWith(`v${values.node}.`),
    `Node ${values.node} was wanted, and ${version} runs`,
  );
  console.log(`Installed from ${values.git ? "git" : "npm pack"}; Node ${version}.`);
}

/** The lines of the README's code blocks that follow `<!-- runs on the demo -->`. */
const readmeExamples = () =>
  [...readFileSync(join(root, "README.md"), "utf8").matchAll(/<!-- runs on the demo -->\s+```sh\n(.*?)```/gs)]
    .flatMap(([, block]) => block.split("\n"))
    .filter((line) => line.trim() !== "" && !line.startsWith("#"));

async function tryDemo() {
  const demo = spawn("labbook", ["demo", "--port", "0", "-q"], {
    env,
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(demo, "exit");
  try {
    const [line] = await Promise.race([once(createInterface({ input: demo.stdout }), "line"), ended]);
    const { url, home, commands } = JSON.parse(line).data;
    const page = await fetch(url);
    assert.equal(page.status, 200);
    assert.match(await page.text(), /acme\/tracking/);
    const examples = readmeExamples();
    assert.ok(examples.length >= 5, "The README's examples were not found");
    for (const example of [...examples, ...commands.map(({ command }) => command)]) {
      const output = await shell(example.replace("http://127.0.0.1:7373", url), { LABBOOK_HOME: home });
      assert.ok(
        output.trim() !== "" && !/"ok":false|"data":\[\]/.test(output),
        `${example} printed ${output}`,
      );
    }
    console.log(
      `The demo, the console, ${examples.length} examples and ${commands.length} suggestions work.`,
    );
  } finally {
    demo.kill("SIGTERM");
    await ended;
  }
}

async function tryRecorded() {
  const server = join(root, "../shared/gitlab/serve.mjs");
  if (!existsSync(server)) return console.log("Skipping the recorded projects: they are not in ../shared.");
  const { serve, recordedProjects, TOKEN } = await import(pathToFileURL(server));
  const recorded = recordedProjects();
  const gitlab = await serve(recorded);
  const own = { GITLAB_URL: gitlab.url, GITLAB_TOKEN: TOKEN, LABBOOK_HOME: join(folder, "home") };
  try {
    await shell(`labbook sync ${recorded.map(({ project }) => project.path_with_namespace).join(" ")}`, own);
    const { issues, merge_requests, notes } = JSON.parse(await shell("labbook count", own)).data;
    assert.deepEqual([issues.total, merge_requests.total, notes.total], [110, 138, 288]);
    console.log("The recorded projects sync.");
  } finally {
    await shell("labbook stop", own);
    await gitlab.close();
  }
}

try {
  await install();
  await tryDemo();
  await tryRecorded();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
