// One model of every family, and a history, for the tests of the report and the page.
import seedrandom from "seedrandom";
import { EXAMPLES } from "../../src/continuous/model/examples.js";

const { automotive } = EXAMPLES;
const { switching } = automotive;
const withRegimes = (edit) => automotive.regimes.map((regime, index) => ({ ...regime, ...edit(index) }));
const coupled = {
  type: "quadratic",
  weight: [
    [2, 0.8],
    [0.8, 1],
  ],
};
const count = (length) => Array.from({ length }, (_, index) => index);

export const AWKWARD_NAMES = ["<script>alert(1)</script>", '=1+1 & "</svg>\u0007'];

export const MODELS = {
  automotive,
  plant: EXAMPLES["heat-pumps"],
  separated: EXAMPLES.paint,
  radial: { ...automotive, goods: 50 },
  unbounded: { regimes: withRegimes((index) => ({ demand: 3 - index, production: { target: 2.5 } })), switching },
  "unbounded pair": { goods: 2, regimes: withRegimes(() => ({ holding: coupled })), switching },
  disc: {
    goods: 2,
    limit: 2,
    boundary: { type: "stop", cost: 10 },
    regimes: [
      {
        volatility: [1, 0.7],
        correlation: [
          [1, 0.5],
          [0.5, 1],
        ],
        discount: 0.5,
        holding: coupled,
      },
    ],
  },
  geometric: {
    dynamics: "geometric",
    limit: { lower: 20, upper: 400 },
    boundary: { type: "reflect", shortageCost: 1, overflowCost: 1 },
    regimes: withRegimes((index) => ({
      volatility: 0.3 - 0.1 * index,
      demand: 0.5 - 0.3 * index,
      production: { cost: 50, min: 0 },
      holding: { type: "quadratic", weight: 0.01, target: 100 },
    })),
    switching,
  },
  "32 regimes": {
    limit: { lower: -5, upper: 8 },
    boundary: { type: "reflect", shortageCost: 20, overflowCost: 5 },
    regimes: count(32).map((k) => ({
      volatility: 1 + k / 32,
      discount: 0.4,
      demand: 2 + k / 8,
      production: { target: 4 },
      holding: 1,
    })),
    switching: count(32).map((from) => count(32).map((to) => (Math.abs(from - to) === 1 ? 1 : 0))),
  },
  awkward: {
    ...automotive,
    name: "</title><script>alert(2)</script>",
    description: "<img src=x onerror=alert(3)>",
    units: { stock: "<b>", time: "&amp;", cost: '"><i>' },
    regimes: withRegimes((index) => ({ name: AWKWARD_NAMES[index] })),
  },
};

/** Generated monthly sales with two regimes. */
export function salesCsv(extraColumn = false) {
  const random = seedrandom("sales");
  const rows = count(120).map((month) => {
    const demand = Math.round((month % 40 < 25 ? 800 : 1200) + 200 * (random() + random() - 1));
    const date = `${2010 + Math.floor(month / 12)}-${String(1 + (month % 12)).padStart(2, "0")}`;
    return [date, demand, ...(extraColumn ? [Math.round(50 * random())] : [])].join();
  });
  return `month,north${extraColumn ? ",south" : ""}\n${rows.join("\n")}\n`;
}
