// The packed package under tools that are too large to be development dependencies.
import { mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { execute, installInto } from "../support/install.js";

const TOOLS = ["jest@30.2.0", "jest-environment-jsdom@30.2.0", "webpack@5.102.1"];

/** Uses every entry, and says in `results` whether each worked. */
const WORK = `
  const model = { limit: 4, regimes: [{ volatility: 1, discount: 0.3, holding: 5 }] };
  const sales = history.readHistory("month,units\\n2024-01,50\\n2024-02,50\\n2024-03,50\\n2024-04,50\\n");
  const results = {
    core: core.solve(model).production(1) < 0,
    lite: lite.solve(model).value(1) === core.solve(model).value(1),
    analysis: analysis.elasticities(model).ranking.length > 0,
    history: sales.values.length === 4,
    schedule: schedule.schedule(sales, { holdingCost: 1, backlogCost: 9 }).quantity >= 50,
    catalog: catalog.catalogWorkbook(catalog.planCatalog({ sales: "units\\n5\\n7\\n6\\n" })).length > 0,
    report: report.renderChart(model, "value").includes("<svg"),
  };`;
const ENTRIES = {
  core: "",
  lite: "/lite",
  analysis: "/analysis",
  history: "/history",
  schedule: "/schedule",
  catalog: "/catalog",
  report: "/report",
};
const ALL_WORKED = Object.fromEntries(Object.keys(ENTRIES).map((name) => [name, true]));
const loading = (statement) =>
  Object.entries(ENTRIES)
    .map(([name, path]) => statement(name, `"regime-planner${path}"`))
    .join("\n");

let project;
beforeAll(() => {
  project = mkdtempSync(join(dirname(inject("tarball")), "tools-"));
  installInto(project, inject("tarball"), ...TOOLS);
});

test.each(["node", "jsdom"])(
  "Jest, with no configuration, requires and runs every entry in its %s environment",
  (environment) => {
    const requires = loading((name, path) => `const ${name} = require(${path});`);
    const body = `test("works", () => { ${WORK} expect(results).toEqual(${JSON.stringify(ALL_WORKED)}); });`;
    writeFileSync(join(project, "use.test.cjs"), `${requires}\n${body}`);
    const output = execute(join(project, "node_modules/.bin/jest"), ["--json", `--env=${environment}`], project);
    expect(JSON.parse(output)).toMatchObject({ success: true, numPassedTests: 1 });
  },
);

test.each(["web", "node"])("webpack bundles every entry for %s with no warning, and the bundle runs", (target) => {
  const imports = loading((name, path) => `import * as ${name} from ${path};`);
  writeFileSync(join(project, "app.js"), `${imports}\n${WORK}\nconsole.log(JSON.stringify(results));`);
  const options = {
    entry: "./app.js",
    target,
    mode: "production",
    performance: false,
    optimization: { minimize: false },
    output: { filename: "app.cjs" },
  };
  const script = `require("webpack")(${JSON.stringify(options)}, (error, { compilation: { errors, warnings } }) =>
    console.log(JSON.stringify([...errors, ...warnings].map(({ message }) => message))))`;
  expect(JSON.parse(execute(process.execPath, ["--input-type=commonjs", "--eval", script], project))).toEqual([]);
  expect(JSON.parse(execute(process.execPath, ["dist/app.cjs"], project))).toEqual(ALL_WORKED);
});
