import { join } from "node:path";
import { build as buildWithVite } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchChromium, openPage } from "../support/chromium.js";
import { consumerDirectory, INSTALLED } from "../support/consumer.js";
import { execute } from "../support/install.js";
import { findProgram } from "../support/programs.js";
import { serveDirectory } from "../support/static-server.js";
import { startWorker } from "../support/workerd.js";

const IMPORTS = `
  import * as core from "regime-planner";
  import * as lite from "regime-planner/lite";
  import * as schedule from "regime-planner/schedule";
  import * as catalog from "regime-planner/catalog";
  import { seededWork } from "./seeded-work.js";`;
const ATTEMPT = `
  const attempt = () => { try { return seededWork(core, lite, schedule, catalog); } catch (error) { return { error }; } };`;

const directory = consumerDirectory({
  "seeded-work.js": new URL("seeded-work.js", import.meta.url),
  "print.js": `${IMPORTS + ATTEMPT} console.log(JSON.stringify(attempt()));`,
  "print.cjs": `const entries = ["", "/lite", "/schedule", "/catalog"].map((path) => require("regime-planner" + path));
    import("./seeded-work.js").then(({ seededWork }) => console.log(JSON.stringify(seededWork(...entries))));`,
  "worker.js": `${IMPORTS + ATTEMPT} export default { fetch: () => Response.json(attempt()) };`,
  "page.js": `${IMPORTS + ATTEMPT} globalThis.result = JSON.stringify(attempt());`,
  "index.html": '<!doctype html><link rel="icon" href="data:,"><script type="module" src="page.js"></script>',
});

const printed = (program, ...args) => JSON.parse(execute(program, args, directory, { env: QUIET_RUNTIMES }));
const QUIET_RUNTIMES = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };

async function inWorker(conditions) {
  const { url, stop } = await startWorker(join(directory, "worker.js"), conditions);
  onTestFinished(stop);
  return (await fetch(url)).json();
}

let inNode;
beforeAll(() => {
  inNode = printed(process.execPath, "print.js");
});

/** Names the first field that differs, where a diff of the whole would run to megabytes. */
function expectSameBits(results) {
  expect(results.error).toBeUndefined();
  for (const [name, expected] of Object.entries(inNode)) {
    if (results[name] === expected) continue;
    let at = 0;
    while (results[name][at] === expected[at]) at++;
    const around = (text) => text.slice(Math.max(0, at - 100), at + 30);
    expect.soft(around(results[name]), name).toBe(around(expected));
  }
}

const unavailable = (cause) => ({
  code: "wasm-unavailable",
  path: "WebAssembly",
  message: expect.stringMatching(cause),
});

test("Node gives results that are worth comparing", () => {
  expect(inNode.error).toBeUndefined();
  const { lite, schedule, catalog, ...simulated } = inNode;
  const { plan, workbook } = JSON.parse(catalog);
  expect(plan.exceptions[0]).toMatchObject({ id: "größe 7", kind: "runs-out" });
  expect(String.fromCharCode(...workbook.slice(0, 2))).toBe("PK");
  expect(JSON.parse(lite)[0]).toEqual(JSON.parse(simulated.paper).plan);
  for (const item of JSON.parse(schedule).items) expect(item.quantity, item.id).toBeGreaterThan(0);
  for (const [name, text] of Object.entries(simulated)) {
    const { cost, planValue } = JSON.parse(text).run;
    expect(Math.abs(cost.mean - planValue), name).toBeLessThan(4 * cost.standardError + 0.02 * planValue);
  }
});

describe("the same seed gives the same bits", () => {
  test("through require", () =>
    expectSameBits(printed(process.execPath, "--no-experimental-require-module", "print.cjs")));
  test("on a host with no hex decoder of its own", () => {
    const bare = "data:text/javascript,delete globalThis.Buffer; delete Uint8Array.fromHex";
    expectSameBits(printed(process.execPath, "--import", bare, "print.js"));
  });
  test("in workerd", async () => expectSameBits(await inWorker()));
  test("in workerd, from the edge-light build", async () => expectSameBits(await inWorker(["edge-light"])));

  const deno = findProgram("deno");
  test.skipIf(!deno)("in Deno, with no permissions", () => expectSameBits(printed(deno, "run", "print.js")));
  const bun = findProgram("bun");
  test.skipIf(!bun)("in Bun", () => expectSameBits(printed(bun, "print.js")));
});

test.each(["", "/lite", "/schedule", "/catalog", "/analysis", "/history", "/report"])(
  "regime-planner%s can be imported and required where there is no TextDecoder",
  (path) => {
    const bare = "data:text/javascript,delete globalThis.TextDecoder";
    const loads = { module: "await import", commonjs: "require" };
    for (const [type, load] of Object.entries(loads)) {
      const code = `console.log(Object.keys(${load}("regime-planner${path}")).length)`;
      expect(printed(process.execPath, "--import", bare, "--input-type", type, "--eval", code)).toBeGreaterThan(0);
    }
  },
);

test("a module starts on first use, even one from another realm, as in a Next.js edge route", () => {
  const code = `
    const { runInNewContext } = require("node:vm");
    const Foreign = runInNewContext("WebAssembly.Module");
    let started = 0;
    WebAssembly.Module = function (bytes) { started++; return new Foreign(bytes); };
    const { solve, simulate } = require("regime-planner");
    const counts = [started];
    const plan = solve({ limit: 4, regimes: [{ volatility: 1, discount: 0.3, holding: 5 }] });
    plan.production(1);
    counts.push(started);
    simulate(plan, { paths: 4 });
    simulate(plan, { paths: 4 });
    console.log(JSON.stringify([...counts, started]));`;
  expect(printed(process.execPath, "--input-type", "commonjs", "--eval", code)).toEqual([0, 1, 2]);
});

describe("a host that cannot run the kernel is told why", () => {
  test("no WebAssembly", () => {
    expect(printed(process.execPath, "--jitless", "print.js").error).toEqual(unavailable(/has no WebAssembly/));
  });

  // V8 drops WebAssembly SIMD on a processor without these instructions.
  test.runIf(process.arch === "x64")("no SIMD", () => {
    const { error } = printed(process.execPath, "--no-enable-sse4-1", "--no-enable-ssse3", "print.js");
    expect(error).toEqual(unavailable(/lacks SIMD/));
  });

  test("an edge host given the browser's build", async () => {
    expect((await inWorker(["browser"])).error).toEqual(unavailable(/"workerd" or "edge-light" export condition/));
  });
});

describe.skipIf(!chromiumPath)("on Chromium's main thread", () => {
  let browser;
  beforeAll(async () => {
    await buildWithVite({ root: directory, configFile: false, logLevel: "error" });
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function viteResult(policy) {
    const address = await serveDirectory(join(directory, "dist"), { "content-security-policy": policy });
    const { page, errors } = await openPage(browser, `${address}/index.html`);
    return { errors, result: JSON.parse(await page.evaluate(() => globalThis.result)) };
  }

  test("a Vite build with no configuration gives the same bits, with eval and workers forbidden", async () => {
    const { result, errors } = await viteResult("script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'");
    expect(errors).toEqual([]);
    expectSameBits(result);
  });

  test("a Content Security Policy that blocks WebAssembly is named", async () => {
    const { result } = await viteResult("script-src 'self'");
    expect(result.error).toEqual(unavailable(/^The page's Content Security Policy.*'wasm-unsafe-eval'/));
  });

  test("the example page works with no bundler", async () => {
    const { page, errors } = await openPage(browser, `${await serveDirectory(INSTALLED)}/examples/page.html`);
    const shown = (text) => page.locator("output", { hasText: text }).waitFor();
    await shown(/Simulated cost: [\d.]+ ±/);
    await page.getByLabel("Stock").fill("-1");
    await shown(/Produce at a rate of [1-9]/);
    await page.getByLabel("Stock").fill("9");
    await shown("outside the limit");
    expect(errors).toEqual([]);
  });
});
