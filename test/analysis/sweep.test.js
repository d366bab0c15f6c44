import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { elasticities, sweep } from "../../src/entries/analysis.js";
import { solve } from "../../src/entries/index.js";

const { automotive, paint } = EXAMPLES;
const pumps = EXAMPLES["heat-pumps"];
const open = { regimes: [{ volatility: 1.5, discount: 0.2, holding: 3 }] };
const gain = (holding, discount) => (Math.sqrt(discount ** 2 + 4 * holding) - discount) / 2;

function edited(model, edit) {
  const copy = JSON.parse(JSON.stringify(model));
  edit(copy);
  return copy;
}

describe("sweep", () => {
  test("follows the closed form over two fields, the second running fastest", () => {
    const axes = [
      { field: "volatility", from: 0.1, to: 0.5, points: 5 },
      { field: "regimes[0].holding", values: [1, 4] },
    ];
    const { points } = sweep(open, axes, { inventory: 2 });
    expect(points.map(({ values }) => values).slice(3, 6)).toEqual([
      [0.2, 4],
      [0.3, 1],
      [0.3, 4],
    ]);
    for (const { values, cost, policy } of points) {
      const A = gain(values[1], 0.2);
      expect(cost).toBeCloseTo(4 * A + (values[0] ** 2 * A) / 0.2, 8);
      expect(policy[0].production).toBeCloseTo(-2 * A, 8);
    }
  });

  const each = (edit) => (model) => model.regimes.map(edit);
  test.each([
    ["regimes.low.discount", automotive, 0.5, (m) => Object.assign(m.regimes[1], { discount: 0.5 })],
    ["regimes.1.demand", pumps, 900, (m) => Object.assign(m.regimes[1], { demand: 900 })],
    ["regimes[*].volatility", automotive, 0.7, each((r) => Object.assign(r, { volatility: 0.7 }))],
    ["production.max", automotive, 0.4, each((r) => Object.assign(r, { production: { max: 0.4 } }))],
    ["switching.high.low", automotive, 2, (m) => m.switching[0].fill(2, 1)],
    ["boundary.cost", automotive, -3, (m) => Object.assign(m, { boundary: { type: "stop", cost: -3 } })],
    ["limit", open, 2, (m) => Object.assign(m, { limit: 2 })],
    ["holding.target", pumps, 90, each((r) => Object.assign(r.holding, { target: 90 }))],
    ["regimes.boom.demand[2]", paint, 44, (m) => m.regimes[0].demand.fill(44, 2)],
    ["production.min[1]", paint, 60, each((r) => Object.assign(r.production, { min: [0, 60, 0] }))],
  ])("%s is the field that it names", (field, model, value, edit) => {
    const before = JSON.stringify(model);
    const { points, start } = sweep(model, { field, values: [value] });
    expect(points[0].cost).toBe(solve(edited(model, edit)).value(start.inventory, 0));
    expect(points[0].cost).not.toBe(solve(model).value(start.inventory, 0));
    expect(JSON.stringify(model)).toBe(before);
  });

  test("keeps a correlation symmetric, and a written diagonal of rates out of the way", () => {
    const holding = {
      type: "quadratic",
      weight: [
        [2, 1],
        [1, 2],
      ],
    };
    const pair = (correlation) => ({ goods: 2, regimes: [{ volatility: 1, discount: 0.5, holding, correlation }] });
    for (const field of ["correlation", "correlation[1][0]"]) {
      const [{ cost }] = sweep(pair(), { field, values: [0.6] }).points;
      expect(cost).toBe(
        solve(
          pair([
            [1, 0.6],
            [0.6, 1],
          ]),
        ).value([0, 0]),
      );
    }
    const generator = {
      ...automotive,
      switching: [
        [-0.6, 0.6],
        [0.9, -0.9],
      ],
    };
    const axis = { field: "switching", values: [2], scale: true };
    const doubled = solve({
      ...automotive,
      switching: [
        [0, 1.2],
        [1.8, 0],
      ],
    }).value(0, 0);
    expect(sweep(generator, axis).points[0].cost).toBe(doubled);
  });

  test("samples a cost function again when the limit widens", () => {
    const model = (limit) => ({ limit, regimes: [{ volatility: 2, discount: 0.3, holding: (y) => Math.cosh(y) - 1 }] });
    expect(sweep(model(1), { field: "limit", values: [5] }).points[0].cost).toBe(solve(model(5)).value(0));
  });

  test("marks a point that fails and goes on", () => {
    const seen = [];
    const options = { inventory: 2, onProgress: (done, total) => seen.push([done, total]) };
    const { points } = sweep(automotive, { field: "limit", values: [-1, 1, 4] }, options);
    expect(points.map(({ error }) => error?.path)).toEqual(["limit", "inventory", undefined]);
    expect(points.map(({ cost }) => cost)).toEqual([null, null, solve(automotive).value(2, 0)]);
    expect(seen.at(-1)).toEqual([3, 3]);
  });

  test.each([
    [{ field: "volatilty", values: [1] }, /Did you mean "volatility"/],
    [{ field: "regimes.hihg.discount", values: [1] }, /Did you mean "high"/],
    [{ field: "regimes[2].discount", values: [1] }, /index from 0 to 1/],
    [{ field: "regimes[0].name", values: [1] }, /not a number/],
    [{ field: "production", values: [1] }, /"cost", "target"/],
    [{ field: "__proto__.limit", values: [1] }, /not a number/],
    [{ field: "switching[0][0]", values: [1] }, /no number/],
    [{ field: "production.max", values: [2], scale: true }, /no number/],
    [{ field: "limit", from: 1 }, /either values, or from and to/],
    [{ field: "limit", values: [Number.NaN] }, /vary.values\[0\] must be a finite number/],
    [
      [
        { field: "limit", values: [3] },
        { field: "limit", values: [4] },
      ],
      /one field twice/,
    ],
    [["limit", "discount"].map((field) => ({ field, from: 1, to: 2, points: 1000 })), /at most 100000/],
  ])("refuses %j", (vary, message) => {
    expect(() => sweep(automotive, vary)).toThrow(message);
  });
});

describe("elasticities", () => {
  test("match the closed form, strongest first", () => {
    const A = gain(3, 0.2);
    const ofHolding = 3 / (A * (2 * A + 0.2));
    const { ranking } = elasticities(open);
    expect(ranking.map(({ field, value, elasticity }) => [field, value, elasticity])).toEqual([
      ["regimes[0].volatility", 1.5, expect.closeTo(2, 4)],
      ["regimes[0].discount", 0.2, expect.closeTo(-1 - 0.2 / (2 * A + 0.2), 4)],
      ["regimes[0].holding", 3, expect.closeTo(ofHolding, 4)],
      ["regimes[0].production.cost", 1, expect.closeTo(1 - ofHolding, 4)],
    ]);
  });

  const table = {
    type: "table",
    points: [
      [-3, 9],
      [0, 0],
      [3, 4],
    ],
  };
  const shaped = {
    ...automotive,
    regimes: [
      { volatility: 1, discount: 0.3, holding: table },
      { volatility: 0.5, discount: 0.3, holding: (y) => y ** 4 },
    ],
  };
  test.each([automotive, pumps, paint, shaped])(
    "of all the prices sum to 1, as cost is linear in money: %#",
    (model) => {
      const prices = elasticities(model).ranking.filter(({ field }) => /holding|cost/i.test(field));
      expect(prices.reduce((sum, { elasticity }) => sum + elasticity, 0)).toBeCloseTo(1, 3);
    },
  );

  test("step one way only where the other is not allowed", () => {
    const model = { limit: 2, boundary: { type: "reflect" }, regimes: open.regimes };
    const [{ elasticity }] = elasticities(model, { inventory: 2, fields: ["limit"] }).ranking;
    const cost = (limit) => solve({ ...model, limit }, { tolerance: 1e-10 }).value(2);
    expect(elasticity).toBeCloseTo(Math.log(cost(2.00002) / cost(2)) / 1e-5, 2);
  });

  test("are refused where the cost is zero", () => {
    expect(() => elasticities(automotive, { inventory: 4 })).toThrow(/no elasticity/);
  });
});
