// The shape of a model. Rules that tie one field to another are in problem.ts and holding.ts.
import * as v from "valibot";
import { MAX_REGIMES } from "../../check/regimes.js";
import {
  byLook,
  callback,
  fields,
  finite,
  isRecord,
  list,
  nonNegative,
  oneOf,
  positive,
  text,
  wholeNumber,
} from "../../check/schemas.js";
import { MAX_COST_PIECES, MAX_GOODS, MAX_GRID_POINTS, MAX_LISTED_GOODS, MAX_MATRIX_GOODS } from "./limits.js";
import type { HoldingFunction } from "./types.js";

function perGood<Item extends v.GenericSchema>(item: Item) {
  return byLook([item, list(item, 1, MAX_LISTED_GOODS)], (input) => (Array.isArray(input) ? 1 : 0));
}

function matrix(rows: number, columns = rows) {
  return list(list(finite, 1, columns), 1, rows);
}

const anyPerGood = perGood(finite);
const nonNegativePerGood = perGood(nonNegative);
const positivePerGood = perGood(positive);
const target = v.optional(anyPerGood);
const goodsMatrix = matrix(MAX_MATRIX_GOODS);

const holdingForm = v.variant(
  "type",
  [
    fields({
      type: v.literal("quadratic"),
      weight: byLook([nonNegativePerGood, goodsMatrix], (input) =>
        Array.isArray(input) && Array.isArray(input[0]) ? 1 : 0,
      ),
      target,
    }),
    fields({ type: v.literal("power"), weight: nonNegative, exponent: positive, target }),
    fields({ type: v.literal("linear"), excess: nonNegativePerGood, backlog: nonNegativePerGood, target }),
    fields({ type: v.literal("exponential"), weight: nonNegative, rate: positive, target }),
    fields({ type: v.literal("logcosh"), weight: nonNegative, rate: positive, target }),
    fields({ type: v.literal("table"), points: list(list(finite, 2, 2), 2, MAX_COST_PIECES) }),
    fields({
      type: v.literal("piecewise"),
      knots: list(finite, 2, MAX_COST_PIECES + 1),
      coefficients: matrix(MAX_COST_PIECES, 8),
    }),
    fields({ type: v.literal("grid"), values: list(list(finite, 4, MAX_GRID_POINTS), 4, MAX_GRID_POINTS) }),
  ],
  "quadratic,power,linear,exponential,logcosh,table",
);

const holdingCost = byLook([nonNegative, holdingForm, callback<HoldingFunction>()], (input) => {
  if (typeof input === "function") return 2;
  return typeof input === "object" ? 1 : 0;
});

const label = v.optional(text(200));

const regime = fields({
  name: label,
  volatility: positivePerGood,
  correlation: v.optional(goodsMatrix),
  discount: positive,
  demand: v.optional(anyPerGood),
  production: v.optional(
    fields({ cost: v.optional(positivePerGood), target, min: v.optional(anyPerGood), max: v.optional(anyPerGood) }),
  ),
  holding: perGood(holdingCost),
});

export const modelSchema = fields({
  $schema: v.optional(text(2000)),
  formatVersion: v.optional(v.literal(1, "must be 1; a model from a later release needs that release")),
  name: label,
  description: v.optional(text(10_000)),
  units: v.optional(fields({ stock: label, time: label, cost: label })),
  goods: v.optional(wholeNumber(1, MAX_GOODS)),
  limit: v.optional(
    byLook([positive, fields({ lower: anyPerGood, upper: anyPerGood })], (input) => (isRecord(input) ? 1 : 0)),
  ),
  boundary: v.optional(
    v.variant(
      "type",
      [
        fields({ type: v.literal("stop"), cost: v.optional(finite) }),
        fields({
          type: v.literal("reflect"),
          shortageCost: v.optional(nonNegativePerGood),
          overflowCost: v.optional(nonNegativePerGood),
        }),
      ],
      "stop,reflect",
    ),
  ),
  dynamics: v.optional(oneOf(["additive", "geometric"])),
  switching: v.optional(matrix(MAX_REGIMES)),
  regimes: list(regime, 1, MAX_REGIMES),
});
