// A model's numbers by path, such as `regimes[0].volatility`, `regimes.high.volatility` or plain `volatility`.

import { checkRegimeKey } from "../../check/regimes.js";
import { isRecord } from "../../check/schemas.js";
import { describe, suggest } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import { tabulate } from "../arithmetic.js";
import { MAX_MATRIX_GOODS } from "../model/limits.js";
import type { Problem } from "../model/problem.js";
import type { Matrix, Model } from "../model/types.js";

/** A field's new number, given its old one, which is undefined where the model leaves it out. */
type Change = (old: number | undefined) => number | undefined;

const REGIME_FIELDS = ["volatility", "correlation", "discount", "demand", "production", "holding"];

/** The same model with its defaults written out, and a key for each field that has none. */
export function spellOut(model: Model, { switching, domain }: Problem): Model {
  const free = domain.reflects ? { shortageCost: 0, overflowCost: 0 } : { cost: 0 };
  const withTarget = (cost: unknown): unknown => {
    if (Array.isArray(cost)) return cost.map(withTarget);
    return isRecord(cost) && ("weight" in cost || "excess" in cost) ? { target: 0, ...cost } : cost;
  };
  return {
    limit: undefined,
    ...model,
    switching,
    boundary: { type: "stop", ...free, ...model.boundary },
    regimes: model.regimes.map((regime) => ({
      correlation: undefined,
      demand: 0,
      ...regime,
      production: { cost: 1, target: undefined, min: undefined, max: undefined, ...regime.production },
      holding: withTarget(regime.holding),
    })),
  } as Model;
}

/** A copy of a spelt-out model with `change` applied to every number that `field` names. */
export function changeField(model: Model, problem: Problem, field: string, change: Change): Model {
  const { goods } = problem;
  const refuse = (why: string) =>
    new PlannerError("unknown-field", field, `${describe(field)} is not a number in this model. ${why}`);
  const regimeIndex = (key: string) => checkRegimeKey(problem, /^\d+$/.test(key) ? Number(key) : key, field);
  const index = (key: string, count: number) => {
    if (/^\d+$/.test(key) && Number(key) < count) return Number(key);
    throw refuse(`Use an index from 0 to ${count - 1} in place of ${describe(key)}.`);
  };

  function inMatrix(matrix: Matrix, name: string, keys: string[]): unknown {
    const [row, column] = keys.map((key, axis) =>
      name === "switching" ? regimeIndex(key) : index(key, (axis ? (matrix[0] ?? []) : matrix).length),
    );
    const symmetric = name === "correlation" || name === "weight";
    const named = (r: number, c: number) => {
      // A whole table means its costs; a whole matrix of rates or correlations, all but the diagonal.
      const wanted = column ?? (name === "points" ? 1 : c);
      return (row ?? r) === r && c === wanted && (r !== c || !/switching|correlation/.test(name));
    };
    return matrix.map((entries, r) =>
      entries.map((entry, c) => (named(r, c) || (symmetric && named(c, r)) ? change(entry) : entry)),
    );
  }

  function visit(given: unknown, name: string, keys: string[]): unknown {
    const [key, ...rest] = keys;
    let node = given;
    if (name === "correlation") {
      if (goods < 2 || goods > MAX_MATRIX_GOODS) throw refuse(`A correlation needs 2 to ${MAX_MATRIX_GOODS} goods.`);
      node ??= tabulate(goods, (row) => tabulate(goods, (column) => Number(row === column)));
    }
    if (isRecord(node)) {
      const known = Object.keys(node).filter((each) => !/^(type|name|description|units|goods|\$schema)$/.test(each));
      if (key !== undefined && known.includes(key)) return { ...node, [key]: visit(node[key], key, rest) };
      throw refuse(suggest(key ?? "", name ? known : [...known, ...REGIME_FIELDS]));
    }
    // One number stands for every good until one of them is named.
    const shared = typeof node === "number" && goods > 1 && !/discount|limit|exponent|rate|entry/.test(name);
    if (shared && key !== undefined) node = tabulate(goods, () => given);
    if (Array.isArray(node)) {
      if (Array.isArray(node[0]) && keys.length <= 2) return inMatrix(node, name, keys);
      const all = key === undefined || key === "*";
      const chosen = all ? undefined : name === "regimes" ? regimeIndex(key) : index(key, node.length);
      return node.map((entry, at) => ((chosen ?? at) === at ? visit(entry, "entry", rest) : entry));
    }
    if (key !== undefined) throw refuse(`Leave out ${describe(key)}.`);
    if (typeof node === "string") throw refuse("It is text.");
    if (typeof node !== "function") return change(node as number | undefined);
    const cost = node as (stock: unknown) => number;
    return (stock: unknown) => change(cost(stock));
  }

  const keys = field.match(/[^.[\]]+/g) ?? [""];
  return visit(model, "", REGIME_FIELDS.includes(keys[0]) ? ["regimes", "*", ...keys] : keys) as Model;
}

/** The numbers that `field` names. */
export function readField(model: Model, problem: Problem, field: string): number[] {
  const numbers: number[] = [];
  changeField(model, problem, field, (old) => {
    if (old !== undefined) numbers.push(old);
    return old;
  });
  return numbers;
}

/** Refuses a field that setting, or with `scale` multiplying, would leave as it is. */
export function checkField(model: Model, problem: Problem, field: string, scale?: boolean): void {
  const changed = changeField(model, problem, field, (old) => (scale && old === undefined ? old : Number.NaN));
  // JSON cannot show a change to a function, but a holding cost always has something to change.
  if (JSON.stringify(changed) !== JSON.stringify(model) || field.includes("holding")) return;
  const message = `${describe(field)} holds no number to change. Name another field, or set it in the model first.`;
  throw new PlannerError("invalid-value", field, message);
}

/** The path of every parameter of a spelt-out model. A list with one entry per good counts as one parameter. */
export function listFields(model: Model): string[] {
  const under = (node: unknown, path: string): string[] => {
    if (Array.isArray(node) && (path === "regimes" || node.some(isRecord))) {
      return node.flatMap((entry, index) => under(entry, `${path}[${index}]`));
    }
    if (isRecord(node)) return Object.keys(node).flatMap((key) => under(node[key], `${path}.${key}`));
    return node === undefined || typeof node === "string" || path.endsWith("knots") ? [] : [path];
  };
  const count = model.regimes.length;
  // Rates grow with the square of the regimes, so past a few each row counts as one.
  const rates = model.regimes.flatMap((_, from) =>
    count > 4
      ? `switching[${from}]`
      : model.regimes.flatMap((_, to) => (to === from ? [] : `switching[${from}][${to}]`)),
  );
  const edge = model.limit === undefined ? [] : [...under(model.limit, "limit"), ...under(model.boundary, "boundary")];
  return [...under(model.regimes, "regimes"), ...rates, ...edge];
}
