// The live page: from the start of a frame in which a slider has moved, through script, style, layout and paint.
import { chromiumPath, launchChromium, openPage } from "../../test/support/chromium.js";
import { median } from "../timing.mjs";

const FRAME_MS = 1000 / 60;
const WARM_UP = 30;
const MOVES = 90;

/** Runs in the page. A message posted during a frame arrives just after the frame is painted. */
async function dragSlider(moves) {
  const slider = document.querySelector('[data-field="regimes[0].volatility"] [type=range]');
  const times = [];
  for (let move = 0; move < moves; move++) {
    const painted = new Promise((resolve) =>
      requestAnimationFrame(() => {
        const [began, channel] = [performance.now(), new MessageChannel()];
        channel.port1.onmessage = () => resolve(performance.now() - began);
        channel.port2.postMessage(0);
      }),
    );
    const curve = () => document.querySelector("#path [aria-label=line] path").getAttribute("d");
    const before = curve();
    slider.stepUp(move % 30 < 15 ? 1 : -1);
    slider.dispatchEvent(new Event("input"));
    times.push(await painted);
    if (curve() === before) throw new Error("The page did not redraw in the frame that was timed.");
  }
  return times;
}

/** Runs in the page: the longest that a timer waits while the slow charts are worked out. */
async function longestPause() {
  let longest = 0;
  while (document.querySelector("#figures").ariaBusy === "true") {
    const began = performance.now();
    await new Promise((resolve) => setTimeout(resolve));
    longest = Math.max(longest, performance.now() - began);
  }
  return longest;
}

export default async function measure() {
  if (!chromiumPath) return [];
  const browser = await launchChromium();
  const rows = [];
  try {
    const address = new URL("../../dist/web/index.html", import.meta.url).href;
    const { page } = await openPage(browser, address, { viewport: { width: 1440, height: 900 } });
    for (const name of ["volatility", "discount", "holding", "automotive"]) {
      await page.selectOption("#example", name);
      await page.waitForSelector('#figures[aria-busy="false"]');
      const times = (await page.evaluate(dragSlider, WARM_UP + MOVES)).slice(WARM_UP);
      const slowest = times.toSorted((a, b) => a - b)[Math.floor(0.95 * MOVES)];
      const pause = await page.evaluate(longestPause);
      rows.push({
        work: `slider redraw, ${name}`,
        ours: `${median(times).toFixed(1)} ms`,
        result: `95th percentile ${slowest.toFixed(1)} ms; longest pause afterwards ${pause.toFixed(0)} ms`,
        target: `one frame, ${FRAME_MS.toFixed(1)} ms`,
        met: median(times) <= FRAME_MS,
      });
    }
  } finally {
    await browser.close();
  }
  return rows;
}
