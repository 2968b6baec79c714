import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * Stands between a client and one broker, to lose chosen replies. It writes its own port over the
 * broker's in what the broker advertises, so that the client keeps coming through it.
 */
export async function startRelay(address) {
  const [host, brokerPort] = address.split(":");
  const sockets = new Set();
  const losses = new Map();
  const asked = [];
  const endpoint = (port) => Buffer.concat([Buffer.from(host), Buffer.from([0, 0, port >> 8, port & 255])]);

  function eachFrame(socket, handle) {
    let held = Buffer.alloc(0);
    sockets.add(socket.on("error", () => {}).setNoDelay());
    socket.on("data", (bytes) => {
      held = Buffer.concat([held, bytes]);
      while (held.length >= 4 && held.length >= 4 + held.readInt32BE(0)) {
        const size = 4 + held.readInt32BE(0);
        handle(held.subarray(0, size));
        held = held.subarray(size);
      }
    });
  }

  const server = createServer((client) => {
    const broker = connect(Number(brokerPort), host).on("close", () => client.destroy());
    client.on("close", () => broker.destroy());
    const awaited = [];
    eachFrame(client, (request) => {
      for (const list of [asked, awaited]) list.push(request.readInt16BE(4));
      broker.write(request);
    });
    eachFrame(broker, async (reply) => {
      const apiKey = awaited.shift();
      const meanwhile = losses.get(apiKey);
      if (losses.delete(apiKey)) return meanwhile().then(() => client.destroy());
      const at = reply.indexOf(endpoint(Number(brokerPort)));
      if (at >= 0) endpoint(server.address().port).copy(reply, at);
      client.write(reply);
    });
  }).listen(0, host);
  await once(server, "listening");

  return {
    address: `${host}:${server.address().port}`,
    /** The API key of each request so far. */
    asked,
    /** The broker carries out the next such request; `meanwhile` runs; then the connection drops. */
    loseReply: (apiKey, meanwhile = async () => {}) => void losses.set(apiKey, meanwhile),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
