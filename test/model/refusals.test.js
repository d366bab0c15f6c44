import { expect, test } from "vitest";
import { stationaryDistribution } from "../../src/continuous/model/chain.js";
import { PlannerError, solve } from "../../src/entries/index.js";
import { automotive, refusal, withRegimes } from "../solve/support.js";

const regime = (fields, model = automotive) => withRegimes(model, fields);
const top = (fields) => ({ ...automotive, ...fields });
const three = top({ goods: 3, limit: undefined });
const circular = top({});
circular.regimes = [circular];
const explode = () => {
  throw new Error("no data");
};

test.each([
  [null, "invalid-value", "model", /must be an object; got null/],
  [[automotive], "invalid-value", "model", /must be an object; got a list/],
  [{}, "missing-field", "regimes", /is missing/],
  [top({ regimes: [] }), "invalid-value", "regimes", /at least 1 entry/],
  [circular, "unknown-field", "regimes[0].description", /not a known field/],
  [top({ limt: 4 }), "unknown-field", "limt", /Did you mean "limit"\?/],
  [
    { regimes: [{ volatilty: 1, discount: 1, holding: 1 }] },
    "unknown-field",
    "regimes[0].volatilty",
    /Did you mean "volatility"\?/,
  ],
  [regime({ production: { capacity: 3 } }), "unknown-field", "regimes[0].production.capacity", /"min", "max"/],
  [regime({ volatility: Number.NaN }), "invalid-value", "regimes[0].volatility", /above 0; got NaN/],
  [regime({ volatility: -1 }), "invalid-value", "regimes[0].volatility", /above 0; got -1/],
  [regime({ discount: "0.3" }), "invalid-value", "regimes[0].discount", /got "0.3"/],
  [regime({ holding: undefined }), "invalid-value", "regimes[0].holding", /must be given/],
  [regime({ holding: { type: "liner" } }), "invalid-value", "regimes[0].holding.type", /Did you mean "linear"\?/],
  [regime({ holding: { weight: 1 } }), "missing-field", "regimes[0].holding.type", /"quadratic"/],
  [regime({ holding: { type: "linear", excess: 1 } }), "missing-field", "regimes[0].holding.backlog", /is missing/],
  [
    regime({
      holding: {
        type: "table",
        points: [
          [1, 0],
          [0, 1],
        ],
      },
    }),
    "invalid-value",
    "regimes[0].holding.points[1]",
    /rising order/,
  ],
  [regime({ holding: explode }), "invalid-value", "regimes[0].holding", /threw at inventory -4 \(no data\)/],
  [regime({ holding: Math.sqrt }), "invalid-value", "regimes[0].holding", /returned NaN at inventory -4/],
  [regime({ holding: (y) => Math.sin(1e7 * y) }), "too-large", "regimes[0].holding", /too rough/],
  [
    regime({ holding: { type: "exponential", weight: 1, rate: 500 } }),
    "out-of-range",
    "regimes[0].holding",
    /overflows/,
  ],
  [regime({ production: { min: 2, max: 1 } }), "invalid-value", "regimes[0].production.min", /above production.max/],
  [regime({ name: "same" }), "invalid-value", "regimes[1].name", /repeats "same"/],
  [regime({ volatility: [1, 2] }), "invalid-value", "regimes[0].volatility", /set goods to 2/],
  [
    regime(
      {
        correlation: [
          [1, 0.9, 0.9],
          [0.9, 1, -0.9],
          [0.9, -0.9, 1],
        ],
      },
      three,
    ),
    "invalid-value",
    "regimes[0].correlation",
    /not positive semidefinite/,
  ],
  [
    regime(
      {
        correlation: [
          [1, 0.2, 0],
          [0.3, 1, 0],
          [0, 0, 1],
        ],
      },
      three,
    ),
    "invalid-value",
    "regimes[0].correlation[1][0]",
    /mirror/,
  ],
  [
    regime(
      {
        correlation: [
          [4, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
      },
      three,
    ),
    "invalid-value",
    "regimes[0].correlation[0][0]",
    /not covariances/,
  ],
  [
    regime(
      {
        holding: {
          type: "quadratic",
          weight: [
            [1, 0, 0],
            [0, -1, 0],
            [0, 0, 1],
          ],
        },
      },
      three,
    ),
    "invalid-value",
    "regimes[0].holding.weight",
    /semidefinite/,
  ],
  [top({ switching: [[0, 1], [1]] }), "invalid-value", "switching[1]", /one per regime \(2\)/],
  [
    top({
      switching: [
        [0, -1],
        [1, 0],
      ],
    }),
    "invalid-value",
    "switching[0][1]",
    /0 or more/,
  ],
  [
    top({
      switching: [
        [0.9, 0.1],
        [0.2, 0.8],
      ],
    }),
    "invalid-value",
    "switching[0][0]",
    /rates, not probabilities/,
  ],
  [top({ switching: undefined }), "missing-field", "switching", /2 by 2/],
  [top({ limit: { lower: 3, upper: 3 } }), "invalid-value", "limit.lower", /below limit.upper/],
  [top({ limit: undefined, boundary: { type: "reflect" } }), "missing-field", "limit", /Add a limit/],
  [top({ dynamics: "geometric" }), "invalid-value", "limit", /lower above 0/],
  [top({ boundary: "reflect" }), "invalid-value", "boundary", /object with a type/],
  [top({ formatVersion: 2 }), "invalid-value", "formatVersion", /later release/],
  [top({ goods: 1e12 }), "too-large", "goods", /from 1 to 1000000/],
  [top({ goods: 5000, limit: undefined }), "too-large", "goods", /the most is 317/],
  [top({ regimes: new Array(33).fill(automotive.regimes[0]) }), "too-large", "regimes", /at most 32/],
])("model %# is refused, and the next call works", (model, code, path, message) => {
  expect(refusal(() => solve(model))).toMatchObject({ code, path, message: expect.stringMatching(message) });
  expect(solve(automotive).value(0, "high")).toBeCloseTo(3.42289, 4);
});

test.each([
  [{ tolerance: 1e-17 }, "unreachable-tolerance", "tolerance"],
  [{ tolerance: 0 }, "invalid-value", "tolerance"],
  [{ tolerence: 1e-3 }, "unknown-field", "tolerence"],
  [{ method: "newton" }, "invalid-value", "method"],
  [{ points: 1e9 }, "too-large", "points"],
  [1e-6, "invalid-value", "options"],
])("options %j are refused", (options, code, path) => {
  expect(refusal(() => solve(automotive, options))).toMatchObject({ code, path });
});

test("scales too far apart for doubles are refused, not answered", () => {
  expect(refusal(() => solve(top({ limit: 1e15 }))).code).toBe("not-converged");
});

test("a generator's diagonal, a perfect correlation and a frozen model are accepted", () => {
  const generator = Object.freeze(
    top({
      switching: [
        [-0.6, 0.6],
        [0.9, -0.9],
      ],
    }),
  );
  expect(solve(generator).value(1, 0)).toBe(solve(automotive).value(1, 0));
  expect(
    solve(
      regime(
        {
          correlation: [
            [1, 1, -1],
            [1, 1, -1],
            [-1, -1, 1],
          ],
        },
        three,
      ),
    ).diagnostics.method,
  ).toBe("riccati");
});

test("an error is plain JSON, and other errors are not PlannerErrors", () => {
  expect(JSON.parse(JSON.stringify(new PlannerError("too-large", "goods", "Fewer.")))).toEqual({
    code: "too-large",
    path: "goods",
    message: "Fewer.",
  });
  expect(new Error("other")).not.toBeInstanceOf(PlannerError);
});

test.each([
  [
    [
      [0, 0.6],
      [0.9, 0],
    ],
    [0.6, 0.4],
  ],
  [
    [
      [0, 1e-9],
      [0, 0],
    ],
    [0, 1],
  ],
  [
    [
      [0, 0, 0],
      [1, 0, 3],
      [0, 0, 0],
    ],
    [5 / 12, 0, 7 / 12],
  ],
])("long-run shares of %j", (switching, shares) => {
  expect(stationaryDistribution(switching)).toEqual(shares.map((share) => expect.closeTo(share, 12)));
});
