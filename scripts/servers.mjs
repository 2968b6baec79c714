// Starts a throwaway broker and PostgreSQL for development, as the tests do, until Ctrl-C.
import { fileURLToPath } from "node:url";
import { createVitest } from "vitest/node";

// Node 20 cannot import TypeScript by itself.
const vitest = await createVitest("test", {
  root: fileURLToPath(new URL("..", import.meta.url)),
  watch: false,
});
const { findBroker } = await vitest.import("./tests/support/servers/kafka.ts");
const { startPostgres } = await vitest.import("./tests/support/servers/postgres.ts");

process.env.LABBOOK_TEST_REQUIRE_SERVERS = "1";
try {
  const [broker, postgres] = await Promise.all([findBroker().then((start) => start()), startPostgres()]);
  console.log(`export LABBOOK_LOG=kafka://${broker.address}/labbook`);
  console.log(`export LABBOOK_DATABASE_URL=${postgres.url}`);
  console.error("Both are running. Ctrl-C stops them and deletes their data.");
  setInterval(() => {}, 60_000);
} catch (error) {
  console.error(`The servers cannot start: ${error.message}`);
  process.exit(1);
}
