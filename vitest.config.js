import { defineConfig } from "vitest/config";

const files = (...patterns) => patterns.map((pattern) => `test/${pattern}.test.js`);

/** Soak, stress, fuzz, thread and browser tests. */
const SOAK = files(
  "cli/{batch,catalog,interruptions}",
  "files/{fuzz,limits}",
  "history/fuzz",
  "plan/soak",
  "plane/{coupled,overlaps,refinement}",
  "schedule/promises-soak",
  "solve/random",
  "web/*",
);
/** These use the packed package, installed in an empty project. */
const INSTALLED = files("package/*", "docs/*");
/** These run again on the modules that `npm run build:kernel -- --checked` writes. */
const KERNEL = files(
  "{kernel,solve,plan,plane,simulate,demand,schedule}/*",
  "planning/independence",
  "history/{fit,filter}",
);

const project = (name, test, more) => ({ extends: true, test: { name, ...test }, ...more });

// `npm test` runs the first project, and `npm run test:slow` the others.
export default defineConfig({
  test: {
    testTimeout: 240_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
    projects: [
      project("source", { include: files("**/*"), exclude: [...SOAK, ...INSTALLED, ...files("kernel/checked")] }),
      project("soak", { include: SOAK }),
      project("installed", { include: INSTALLED, globalSetup: "test/support/install.js" }),
      project(
        "checked",
        { include: KERNEL, exclude: [...SOAK, ...files("plan/memory")] },
        { resolve: { alias: [{ find: /\.code\.js$/, replacement: ".checked.js" }] } },
      ),
    ],
  },
});
