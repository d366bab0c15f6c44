import { scheduleCatalog } from "../../dist/schedule.js";
import { generator, mean, range } from "../../test/schedule/support.js";
import { timeCall } from "../timing.mjs";

/** Each takes the item's usual demand, and gives its options and the items a second to reach. */
const PLANTS = {
  "lead time 2": () => [{ leadTime: 2 }, 1000],
  "lost sales, lead time 2": () => [{ maxBacklog: 0, shortageCost: 5, leadTime: 2 }, 1000],
  "set-up cost": (usual) => [{ leadTime: 1, setupCost: 4.5 * usual }, 300],
  capacity: (usual) => [{ maxBacklog: 0, shortageCost: 19, capacity: Math.ceil(1.2 * usual) }, 300],
  "quadratic cost": (usual) => [{ productionCost: 5 / usual }, 300],
  "fill rate": () => [{ fillRate: 0.98, leadTime: 1 }],
};

/** Monthly counts from 1 to 1,000 with a season; a third switch between two levels, and the rest drift. */
function catalog(count, periods, plant) {
  const random = generator("bench");
  const dates = range(periods).map((k) => new Date(Date.UTC(1960, k)).toISOString().slice(0, 10));
  return range(count).map((id) => {
    const [size, swing] = [10 ** (3 * random.uniform()), 0.3 * random.uniform()];
    let [drift, isHigh] = [0, false];
    const values = range(periods).map((k) => {
      if (id % 3 > 0) drift = 0.99 * drift + 0.04 * random.normal();
      else if (random.uniform() < 0.07) isHigh = !isHigh;
      const rate = size * Math.exp(drift) * (isHigh ? 1.7 : 1) * (1 + swing * Math.sin((Math.PI * k) / 6));
      return Math.max(0, Math.round(rate + random.normal() * Math.sqrt(rate + 0.02 * rate * rate)));
    });
    const usual = mean(values.slice(-12)) + 0.1;
    const history = { values, dates, period: "month" };
    return { id, history, multiple: 1, inventory: Math.round(usual / 3), ...plant(usual)[0] };
  });
}

function secondsFor(items) {
  const failed = scheduleCatalog(items).items.find(({ error }) => error);
  if (failed) throw new Error(failed.error.message);
  return timeCall(() => scheduleCatalog(items));
}

function speed([name, plant]) {
  const rate = 200 / secondsFor(catalog(200, 120, plant));
  const [, target] = plant(1);
  return {
    work: `forecast and schedule monthly items of 120 periods: ${name}`,
    ours: `${rate.toFixed(0)} items a second`,
    ...(target && { target: `${target}`, met: rate >= target }),
  };
}

function growth() {
  const plant = PLANTS["lead time 2"];
  const base = secondsFor(catalog(100, 120, plant));
  return [
    ["items", catalog(400, 120, plant)],
    ["history", catalog(100, 480, plant)],
  ].map(([what, items]) => {
    const ratio = secondsFor(items) / base;
    return {
      work: `schedule 4 times the ${what}`,
      ours: `${ratio.toFixed(1)} times as long`,
      target: "linear",
      met: ratio < 4.6,
    };
  });
}

function dearestTarget() {
  const plain = secondsFor(catalog(100, 120, () => [{}]));
  const plant = (usual) => [{ fillRate: 0.98, maxBacklog: 0, leadTime: 4, setupCost: 4.5 * usual }];
  return {
    work: "a fill rate with lost sales, a lead time of 4 and set-ups, over a plain schedule",
    ours: `${(secondsFor(catalog(100, 120, plant)) / plain).toFixed(1)} times as long`,
  };
}

export default () => [...Object.entries(PLANTS).map(speed), dearestTarget(), ...growth()];
