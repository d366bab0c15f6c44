import { chromium } from "playwright-core";
import { findProgram } from "./programs.js";

/** Undefined where there is no Chromium: use `describe.skipIf(!chromiumPath)`. */
export const chromiumPath = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

const OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

/** A headless Playwright browser. Close it in `afterAll`. */
export function launchChromium(args = []) {
  return chromium.launch({ executablePath: chromiumPath, args: ["--disable-gpu", ...OFFLINE, ...args] });
}

/** Opens `url` in a new page. `errors` gathers its console errors and uncaught exceptions. */
export async function openPage(browser, url, options) {
  const page = await browser.newPage(options);
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(String(error)));
  await page.goto(url);
  return { page, errors };
}
