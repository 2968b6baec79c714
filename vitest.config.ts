import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts"],
    globalSetup: ["tests/support/template.ts"],
    // Files share their worker, which then compiles PGlite's WebAssembly once, and not once a file.
    isolate: false,
    maxWorkers: "100%",
    unstubEnvs: true,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
