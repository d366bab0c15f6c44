import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readHistory, recommend } from "../../src/entries/history.js";
import { solve } from "../../src/entries/index.js";
import { readAddress, writeAddress } from "../../src/report/address.js";
import { toDigits } from "../../src/report/numbers.js";
import { AWKWARD_NAMES, MODELS, salesCsv } from "../report/models.js";
import { chromiumPath, launchChromium, openPage } from "../support/chromium.js";
import { ROOT, run, scratch, start } from "../support/command.js";

const ON_DISK = pathToFileURL(join(ROOT, "dist/web/index.html")).href;

async function serve(args = [], options = {}) {
  const [address] = await start(["serve", "--port", "0", ...args], options).until("stdout", /^http\S+(?=\n)/);
  return address;
}

test("serve offers the page's files on loopback, and nothing else", async () => {
  const address = await serve();
  const { hostname, port } = new URL(address);
  expect(hostname).toBe("127.0.0.1");
  expect((await fetch(address)).headers.get("content-type")).toMatch(/^text\/html/);
  expect((await fetch(`${address}..%2fcli.js`)).status).toBe(404);
  expect((await fetch(address, { method: "POST" })).status).toBe(405);
  expect(run(["serve", "--port", port])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--port \d+ is in use/),
  });
});

test("an address gives back its model, or says that it is damaged", () => {
  const address = { model: MODELS.awkward, inventory: [1], regime: 1 };
  const fragment = writeAddress(address);
  expect(readAddress(fragment)).toEqual(address);
  expect(() => readAddress(fragment.slice(0, -20))).toThrow(/cut short/);
});

describe.skipIf(!chromiumPath)("the page", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  /** Opens the page, and checks when the test ends that it logged no error and started no worker. */
  async function open(address, options) {
    const { page, errors } = await openPage(browser, address, options);
    onTestFinished(async () => {
      const workers = page.workers();
      await page.close();
      expect([errors, workers]).toEqual([[], []]);
    });
    return page;
  }
  const openModel = (model, options) => open(ON_DISK + writeAddress({ model }), options);
  const settled = (page) => page.waitForSelector('#figures[aria-busy="false"]');
  const shows = (page, selector) => expect.poll(() => page.locator(selector).textContent(), { timeout: 20_000 });
  const field = (name) => `aside [data-field="${name}"]`;
  const withVolatility = (volatility) => ({
    ...MODELS.automotive,
    regimes: MODELS.automotive.regimes.with(0, { ...MODELS.automotive.regimes[0], volatility }),
  });

  async function type(page, name, text) {
    await page.fill(`${field(name)} [type=text]`, text);
    await page.keyboard.press("Enter");
  }

  async function download(page, button) {
    const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#save-${button}`)]);
    return readFileSync(await file.path(), "utf8");
  }

  test("follows a slider moved by keyboard, with no request, and keeps the model in its address", async () => {
    const page = await open(await serve(["model.json"], { cwd: scratch({ "model.json": MODELS.automotive }) }));
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await settled(page);
    const curves = () => Promise.all(["#policy", "#path"].map((id) => page.locator(`${id} .panels`).innerHTML()));
    const before = await curves();
    const slider = page.getByRole("slider", { name: "Volatility, high" });
    await slider.press("PageUp");
    const volatility = Number(await slider.inputValue());
    expect(volatility).toBeGreaterThan(1);
    const cost = toDigits(solve(withVolatility(volatility)).value(0, 0));
    await shows(page, ".lede strong").toBe(cost);
    for (const [index, curve] of (await curves()).entries()) expect(curve).not.toBe(before[index]);
    await expect
      .poll(() => readAddress(new URL(page.url()).hash).model.regimes[0].volatility, { timeout: 20_000 })
      .toBe(volatility);
    expect(requests).toEqual([]);
    // A small move keeps the axes, and must end in the same picture as drawing afresh.
    await slider.press("ArrowRight");
    await shows(page, ".lede strong").not.toBe(cost);
    const moved = Number(await slider.inputValue());
    await expect
      .poll(() => readAddress(new URL(page.url()).hash).model.regimes[0].volatility, { timeout: 20_000 })
      .toBe(moved);
    const redrawn = await curves();
    await page.reload();
    await settled(page);
    expect(await curves()).toEqual(redrawn);
  });

  test("shows an error beside its field, and recovers", async () => {
    const page = await openModel(MODELS.automotive);
    const name = "regimes[0].volatility";
    await type(page, name, "-1");
    await shows(page, `${field(name)} .error`).toMatch(/above 0/);
    expect(await page.isVisible("#outdated")).toBe(true);
    await type(page, "limit", "5");
    await type(page, "limit", "4");
    await page.evaluate(() => new Promise(requestAnimationFrame));
    expect(await page.locator(".field:has(.error:visible)").getAttribute("data-field")).toBe(name);
    await type(page, name, "1,5");
    await shows(page, `${field(name)} .error`).toMatch(/Write a number/);
    await type(page, name, "7");
    await shows(page, ".lede strong").toBe(toDigits(solve(withVolatility(7)).value(0, 0)));
    expect(await page.locator(".error:visible").count()).toBe(0);

    await page.click("#editor summary");
    await page.fill("#model-text", "regimes: [{ volatilty: 1 }]");
    await page.click("#apply");
    await shows(page, "#model-text-error").toMatch(/Did you mean "volatility"/);
  });

  test("takes a dropped model, keeps its names as text, and downloads it with its results", async () => {
    const page = await open(ON_DISK);
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "model.json"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, JSON.stringify(MODELS.awkward));
    await shows(page, "#policy .legend li:first-child").toBe(AWKWARD_NAMES[0]);
    await settled(page);
    expect(await page.locator("body :is(script, img, b, i)").count()).toBe(0);
    expect(JSON.parse(await download(page, "model"))).toEqual(MODELS.awkward);
    expect(await download(page, "policy")).toMatch(/^stock,<script>alert\(1\)<\/script>,"'=1\+1/);
    const { cost, simulation } = JSON.parse(await download(page, "results"));
    expect([cost, simulation.paths]).toEqual([solve(MODELS.awkward).value(0, 0), 2000]);
    expect(await download(page, "report")).toMatch(/^<!doctype html>.*What this rests on/s);
  });

  test("asks which column of a sales file is demand, then recommends", async () => {
    const page = await open(ON_DISK);
    await page.setInputFiles("#file", { name: "sales.csv", mimeType: "text/csv", buffer: Buffer.from(salesCsv(true)) });
    await shows(page, `${field("column")} .error`).toMatch(/"north", "south"/);
    await type(page, "column", "north");
    const { quantity } = recommend(readHistory(salesCsv(true), { column: "north" }));
    await shows(page, ".headline").toBe(`Produce ${toDigits(quantity)} in the next month.`);
    await shows(page, "#history h3").toBe("Demand and its regimes");
  });

  test.each(["separated", "unbounded pair", "disc", "geometric", "32 regimes"])(
    "draws the %s model on a phone",
    async (name) => {
      const page = await openModel(MODELS[name], { viewport: { width: 360, height: 740 } });
      await page.waitForSelector("#details table");
      const widths = await page.evaluate(() =>
        ["html", "main", "aside"].map((part) => document.querySelector(part).scrollWidth),
      );
      expect(Math.max(...widths)).toBeLessThanOrEqual(360);
      expect(await page.locator(".error:visible").count()).toBe(0);
      expect(await page.innerHTML("body")).not.toMatch(/NaN|undefined|Infinity/);
    },
  );

  test("falls back on an example when its address is damaged", async () => {
    const page = await open(`${ON_DISK}#model1=AAAA`);
    await shows(page, "#source-error").toMatch(/damaged/);
    await page.selectOption("#example", "volatility");
    await shows(page, "main .warnings").toMatch(/drives stock to the limit/);
  });
});
