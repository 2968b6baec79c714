// What may stand between labbook and GitLab, on loopback: a TLS front with a private CA, and a proxy.
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { onTestFinished } from "vitest";

export const hasOpenssl = () => spawnSync("openssl", ["version"]).status === 0;

/** Gives the port. The server ends with the test. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

function relay(socket, port) {
  const upstream = connect(port, "127.0.0.1");
  socket.pipe(upstream).pipe(socket);
  socket.on("error", () => {}).on("close", () => upstream.destroy());
  upstream.on("error", () => socket.destroy());
}

/** Serves `url` over TLS, with a certificate from a CA that is made in `folder` for this test. */
export async function tlsFront(url, folder) {
  const issue = (name, ...more) => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", `${name}.key`];
    const certificate = ["-x509", "-days", "2", "-subj", `/CN=${name}`, "-out", `${name}.pem`];
    execFileSync("openssl", ["req", ...key, ...certificate, ...more], { cwd: folder, stdio: "pipe" });
    return {
      key: readFileSync(join(folder, `${name}.key`)),
      cert: readFileSync(join(folder, `${name}.pem`)),
    };
  };
  issue("ca");
  const pair = issue("gitlab", "-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "subjectAltName=IP:127.0.0.1");
  const port = await listen(createTlsServer(pair, (socket) => relay(socket, Number(new URL(url).port))));
  return { gitlabUrl: `https://127.0.0.1:${port}`, caFile: join(folder, "ca.pem") };
}

/** Tunnels to the loopback port that it is asked for, and remembers each request. */
export async function tunnellingProxy() {
  const tunnels = [];
  const server = createServer().on("connect", ({ url, headers }, socket) => {
    tunnels.push({ url, headers });
    socket.write("HTTP/1.1 200 Connection established\r\n\r\n");
    relay(socket, Number(url.split(":").at(-1)));
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, tunnels };
}
