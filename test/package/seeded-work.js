// Work that must come out the same, to the last bit, in every runtime. It uses nothing but the language and TextEncoder.

const twoRegimes = (shared, first, second) => ({
  regimes: [
    { name: "busy", volatility: 1, discount: 0.3, holding: 2, ...shared, ...first },
    { name: "slack", volatility: 0.5, discount: 0.5, holding: 1, ...shared, ...second },
  ],
  switching: [
    [0, 0.6],
    [0.9, 0],
  ],
});
const correlated = {
  correlation: [
    [1, 0.4],
    [0.4, 1],
  ],
};
const reflect = { type: "reflect", shortageCost: 3, overflowCost: 1 };
const costing = (holding) => twoRegimes({}, { holding });

const CASES = {
  paper: [{ limit: 4, ...twoRegimes() }],
  picard: [
    { limit: 2, ...twoRegimes() },
    { method: "picard", tolerance: 1e-3 },
  ],
  radial: [{ goods: 5, limit: 4, ...twoRegimes() }],
  capacity: [
    {
      limit: { lower: -3, upper: 5 },
      boundary: reflect,
      ...twoRegimes({ production: { min: 0, max: 1.5 } }, { demand: 1.2 }),
    },
  ],
  power: [{ limit: 3, ...costing({ type: "power", weight: 1.3, exponent: 1.7 }) }],
  exponential: [{ limit: 3, ...costing({ type: "exponential", weight: 0.7, rate: 0.9 }) }],
  logcosh: [{ limit: 3, ...costing({ type: "logcosh", weight: 2.1, rate: 1.9 }) }],
  callback: [{ limit: 3, ...costing((stock) => stock * stock * (1 + 0.1 * stock)) }],
  geometric: [{ dynamics: "geometric", limit: { lower: 0.3, upper: 7 }, ...twoRegimes({ volatility: 0.3 }) }],
  riccati: [{ goods: 2, ...twoRegimes(correlated) }],
  separated: [{ goods: 3, limit: { lower: -2, upper: [2, 3, 4] }, boundary: reflect, ...twoRegimes({ demand: 1 }) }],
  plane: [{ goods: 2, limit: 2, ...twoRegimes(correlated) }],
};

const LITE_CASES = ["paper", "radial", "capacity", "geometric", "separated"];

/** Three years of lumpy seasonal demand, in whole numbers. */
const sales = (size) => ({
  values: Array.from({ length: 36 }, (_, k) => (k === 9 ? null : size * (3 + (k % 12) + ((k * k) % 7)))),
  dates: Array.from(
    { length: 36 },
    (_, k) => `${2021 + Math.floor(k / 12)}-${String((k % 12) + 1).padStart(2, "0")}-01`,
  ),
  period: "month",
});

function scheduledWork({ forecast, scheduleCatalog, solvePeriodic }) {
  const plants = [
    { backlogCost: 9, leadTime: 2 },
    { backlogCost: 9, setupCost: 400, multiple: 5 },
    { maxBacklog: 0, shortageCost: 5, leadTime: 1 },
    { fillRate: 0.97, capacity: 1500 },
  ];
  const items = plants.map((plant, k) => ({ id: `item ${k}`, history: sales([1, 7, 1, 100.5][k]), ...plant }));
  const regimes = [{ demand: { type: "negative-binomial", mean: 10, variance: 25 } }];
  return {
    forecast: forecast(sales(3), { horizon: 6 }),
    items: scheduleCatalog(items, { holdingCost: 1 }).items,
    shared: scheduleCatalog(items, { uses: { line: 1 }, resources: { line: { capacity: [0, 150, 1e4] } } }),
    averageCost: solvePeriodic({ regimes, holdingCost: 1, backlogCost: 9, setupCost: 64 }).averageCost,
  };
}

function catalogWork({ planCatalog, catalogWorkbook }) {
  const rows = [1, 7].map((size) => `größe ${size},${sales(size).values}`);
  const text = [`Item,${sales(1).dates}`, ...rows].join("\n");
  const items = "Item,Description,On hand,Lead time (months)\ngröße 1,Small,90,0\ngröße 7,Large,0,2\n";
  const plan = planCatalog({ sales: new TextEncoder().encode(text), items }, { multiple: 1, backtest: 3 });
  return { plan, workbook: [...catalogWorkbook(plan)] };
}

/** JSON text for each case; a double's shortest decimal form keeps all of its bits. */
export function seededWork({ solve, simulate }, lite, schedule, catalog) {
  const results = Object.entries(CASES).map(([name, [model, options]]) => {
    const plan = solve(model, options);
    const run = simulate(plan, { paths: 300, seed: "größe", firstPath: 7, record: 1 });
    return [name, JSON.stringify({ plan, levels: plan.levels(), run })];
  });
  return {
    ...Object.fromEntries(results),
    lite: JSON.stringify(LITE_CASES.map((name) => lite.solve(CASES[name][0]))),
    schedule: JSON.stringify(scheduledWork(schedule)),
    catalog: JSON.stringify(catalogWork(catalog)),
  };
}
