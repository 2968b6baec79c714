import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { hasOpenssl, tlsFront, tunnellingProxy } from "./servers.ts";
import { API, allEvents, mirrorOf, worldWith } from "./setup.ts";

beforeEach(({ skip }) => {
  skip(!hasOpenssl(), "openssl is needed to make a certificate");
  for (const name of ["http_proxy", "https_proxy", "no_proxy"]) {
    vi.stubEnv(name, undefined);
    vi.stubEnv(name.toUpperCase(), undefined);
  }
  onTestFinished(() => void vi.unstubAllEnvs());
});

async function behindTls() {
  const mirror = await mirrorOf(worldWith().world);
  return { mirror, settings: await tlsFront(mirror.gitlab.url, mirror.home) };
}

test("a certificate of a private CA is refused with how to name the CA, and then accepted", async () => {
  const { mirror, settings } = await behindTls();
  const refused = await mirror.sync(API, { settings: { gitlabUrl: settings.gitlabUrl } });
  expect(refused).toMatchObject({ requests: 1, sent: [], error: { code: "GITLAB_UNREACHABLE" } });
  expect(refused.error.suggestion).toContain("LABBOOK_CA_FILE");
  expect(await mirror.sync(API, { settings })).toMatchObject({ status: "succeeded", created: 3 });
});

test("a CA file that cannot be used is named before anything is recorded", async () => {
  const { mirror, settings } = await behindTls();
  for (const caFile of [`${settings.caFile}.absent`, settings.caFile.replace(/pem$/, "key")]) {
    const failure = { code: "SETTINGS", message: expect.stringContaining(caFile) };
    await expect(mirror.sync(API, { settings: { ...settings, caFile } })).rejects.toMatchObject(failure);
  }
  expect(await allEvents(mirror.log)).toEqual([]);
});

test("HTTPS_PROXY carries the requests without seeing the token, unless NO_PROXY names the host", async () => {
  const { mirror, settings } = await behindTls();
  const proxy = await tunnellingProxy();
  vi.stubEnv("HTTPS_PROXY", proxy.url);
  expect(await mirror.sync(API, { settings })).toMatchObject({ status: "succeeded", created: 3 });
  expect(new Set(proxy.tunnels.map(({ url }) => url))).toEqual(new Set([new URL(settings.gitlabUrl).host]));
  expect(JSON.stringify(proxy.tunnels)).not.toContain(mirror.gitlab.token);

  proxy.tunnels.length = 0;
  vi.stubEnv("NO_PROXY", "127.0.0.1");
  expect(await mirror.sync(API, { settings })).toMatchObject({ status: "succeeded" });
  expect(proxy.tunnels).toEqual([]);
});
