import { defineConfig } from "vitest/config";

const AS_INSTALLED = ["test/package/**/*.test.js", "test/docs/**/*.test.js"];

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    projects: [
      { extends: true, test: { name: "source", include: ["test/**/*.test.{js,ts}"], exclude: AS_INSTALLED } },
      { extends: true, test: { name: "installed", include: AS_INSTALLED, globalSetup: "test/support/install.js" } },
    ],
  },
});
