// A slider for each number in a model.
import { changeField, listFields, readField, spellOut } from "../continuous/analysis/fields.js";
import type { Model } from "../continuous/model/types.js";
import { extent } from "../report/numbers.js";
import { regimeCell } from "../report/sections/decision.js";
import type { Study } from "../report/study.js";
import { fieldLabel, fieldName } from "../report/words.js";
import { group, slider } from "./controls.js";

const POSITIVE = /(volatility|discount|production\.cost|exponent|rate|^limit)(\[\d+\])?$/;
const OF_ALL = /^(discount|production|holding)/;
const OPEN_REGIMES = 3;

interface Parameter {
  field: string;
  value: number;
  /** Its slider multiplies several numbers: a matrix, a table or a row of rates. */
  factor: boolean;
}

/** The model's fields, with a plant's costs and bounds named once for all regimes where they all agree. */
function fieldsOf(model: Model, { problem, hasDemand }: Study): string[] {
  const fields = listFields(model);
  // Without demand the regimes differ in little else, and its slider would only shift the rates.
  if (!hasDemand) return fields.filter((field) => !field.endsWith("demand"));
  const numbers = new Map(fields.map((field) => [field, readField(model, problem, field).join()]));
  const shared = (field: string) => {
    const [, rest] = /^regimes\[\d+\]\.((?:discount|production|holding).*)/.exec(field) ?? [];
    const agree = (_: unknown, regime: number) => numbers.get(`regimes[${regime}].${rest}`) === numbers.get(field);
    return rest && problem.regimes.length > 1 && problem.regimes.every(agree) ? rest : field;
  };
  return [...new Set(fields.map(shared))];
}

function parametersOf(model: Model, study: Study): Parameter[] {
  const { problem, good } = study;
  return fieldsOf(model, study).flatMap((field) => {
    const ofGood = /holding\[(\d+)\]/.exec(field)?.[1];
    if (ofGood !== undefined && Number(ofGood) !== good) return [];
    const numbers = readField(model, problem, OF_ALL.test(field) ? `regimes[0].${field}` : field);
    const pair = field.endsWith("correlation") && problem.goods === 2;
    if (numbers.length === 1 || pair) return { field, value: numbers[0] as number, factor: false };
    if (numbers.length === problem.goods && !/switching|correlation|points|coefficients|values/.test(field)) {
      return { field: `${field}[${good}]`, value: numbers[good] as number, factor: false };
    }
    return { field, value: 1, factor: true };
  });
}

/** Like parameters share a range, so that the regimes' sliders can be compared by eye. */
function rangeOf({ field, factor }: Parameter, all: Parameter[], study: Study): [number, number] {
  if (factor) return [0, 3];
  if (field.endsWith("correlation")) return [-1, 1];
  const kind = (path: string) =>
    path.replace(/^regimes\[\d+\]\.|\[\d+\]/g, "").replace(/production\.(min|max|target)/, "demand");
  const alike = (path: string) =>
    all.flatMap((each) => (kind(each.field) === kind(path) && !each.factor ? each.value : []));
  const [least, most] = extent(alike(field));
  const size = Math.max(-least, most);
  const [low, high] = study.range();
  if (/holding.*target/.test(field)) return [Math.min(low, least), Math.max(high, most)];
  const isRate = kind(field).endsWith("demand");
  if (size > 0) return [least < 0 ? -2.5 * size : 0, most < 0 ? 0 : (isRate ? 1.5 : 2.5) * size];
  if (field === "boundary.cost") return [0, 4 * Math.abs(study.cost) || 1];
  if (field.startsWith("limit")) return [(low - high) / 2, (high - low) / 2];
  return [0, isRate ? 2 * extent(alike("volatility"))[1] : 1];
}

/** The groups of sliders. Each move calls `onChange` with the whole edited model, which may not be valid. */
export function parameterControls(study: Study, onChange: (model: Model, row: HTMLElement) => void): HTMLElement[] {
  const { problem, names } = study;
  const base = spellOut(problem.model, problem);
  const parameters = parametersOf(base, study);
  const edits = new Map<Parameter, number>();
  const edited = () =>
    [...edits].reduce(
      (model, [{ field, factor }, value]) =>
        changeField(model, problem, field, (old) => (factor ? old && old * value : value)),
      base,
    );

  const rowsOf = (regime: number | undefined, ofAll = false) =>
    parameters
      .filter(({ field }) => fieldName(field, names).regime === regime && OF_ALL.test(field) === ofAll)
      .map((parameter) => {
        const { field, value, factor } = parameter;
        const times = factor ? " (×)" : "";
        const settings = {
          label: fieldName(field, names).what + times,
          spoken: fieldLabel(field, names) + times,
          name: field,
          value,
          range: rangeOf(parameter, parameters, study),
          positive: POSITIVE.test(field),
        };
        const row = slider(settings, (moved) => {
          edits.set(parameter, moved);
          onChange(edited(), row);
        });
        return row;
      });

  const groups = names.map((_, regime) => {
    const details = group(regimeCell(study, regime), rowsOf(regime), names.length <= OPEN_REGIMES || regime === 0);
    details.style.setProperty("--tint", study.colour(regime));
    return details;
  });
  const common = Object.entries({ "Every regime": rowsOf(undefined, true), Limit: rowsOf(undefined) });
  return [...groups, ...common.flatMap(([title, rows]) => (rows.length > 0 ? group(title, rows) : []))];
}
