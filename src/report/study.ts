import { sum } from "../collections.js";
import { type Comparison, comparisonSteps } from "../continuous/analysis/compare.js";
import { type Elasticities, elasticitySteps } from "../continuous/analysis/elasticities.js";
import { listFields, spellOut } from "../continuous/analysis/fields.js";
import { type Line, lineThrough } from "../continuous/analysis/line.js";
import { checkStart, type Start } from "../continuous/analysis/start.js";
import { stationaryDistribution } from "../continuous/model/chain.js";
import { checkModel, type Problem } from "../continuous/model/problem.js";
import type { Model } from "../continuous/model/types.js";
import type { PolicyLevels } from "../continuous/plan/levels.js";
import type { Plan } from "../continuous/plan/plan.js";
import { simulate } from "../continuous/simulate/index.js";
import type { Run, SimulateOptions } from "../continuous/simulate/types.js";
import { solve } from "../continuous/solve/solve.js";
import type { Steps } from "../steps.js";
import { extent } from "./numbers.js";
import { regimeColour } from "./palette.js";
import type { Sales } from "./sales.js";
import { startPhrase, titled, type Units, unitsOf } from "./words.js";
import { workingRange } from "./working-range.js";

interface StudySettings {
  inventory?: unknown;
  regime?: unknown;
  tolerance?: number;
  maxWork?: number;
  seed?: string | number;
  /** The good that charts of one good show. */
  good?: number;
  /** The history that the model was fitted to, if any. */
  sales?: Sales;
}

export const CURVE_POINTS = 241;
/** With more regimes or fields than this, a parameter is ranked for all of them at once. */
const RANKED_REGIMES = 4;
const RANKED_FIELDS = 60;

/** A solved model and the point it is seen from: what every figure and paragraph draws on. */
export class Study {
  readonly problem: Problem;
  readonly start: Start;
  readonly plan: Plan;
  readonly names: readonly string[];
  readonly units: Units;
  readonly good: number;
  /** The likeliest regime at the start, where simulated paths begin. */
  readonly regime: number;
  readonly #ranges: [number, number][] = [];
  readonly #levels: PolicyLevels[][] = [];

  constructor(
    readonly model: Model,
    readonly settings: StudySettings = {},
  ) {
    this.problem = checkModel(model);
    this.start = checkStart(this.problem, settings.inventory, settings.regime);
    this.plan = solve(this.problem.model, { tolerance: settings.tolerance, maxWork: settings.maxWork });
    this.names = this.plan.regimeNames;
    this.units = unitsOf(this.problem.model);
    this.good = settings.good ?? 0;
    this.regime = this.start.probabilities.indexOf(Math.max(...this.start.probabilities));
    this.levels();
  }

  get cost(): number {
    return this.plan.value(this.start.inventory, this.start.probabilities);
  }

  /** The best rate of each good at the start. */
  get production(): number[] {
    return this.plan.production(this.start.inventory, this.start.probabilities);
  }

  get hasDemand(): boolean {
    return this.problem.regimes.some(({ demand }) => demand !== 0);
  }

  get startPhrase(): string {
    return startPhrase(this.start, this.names, this.units);
  }

  /** Where simulated paths begin. */
  get pathStart(): string {
    const probabilities = this.names.map((_, regime) => Number(regime === this.regime));
    return startPhrase({ ...this.start, probabilities }, this.names, this.units);
  }

  colour(regime: number): string {
    return regimeColour(regime, this.names.length);
  }

  /** An axis title for one good's stock or production. */
  axis(quantity: "Stock" | "Production", good = this.good): string {
    const title = this.plan.goods > 1 ? `${quantity} of good ${good}` : quantity;
    return titled(title, quantity === "Stock" ? this.units.stock : this.units.rate);
  }

  range(good = this.good): [number, number] {
    this.#ranges[good] ??= workingRange(this.problem, this.plan, this.start.inventory, good);
    return this.#ranges[good];
  }

  line(good = this.good, points = CURVE_POINTS): Line {
    return lineThrough(this.start.inventory, good, this.range(good), points);
  }

  /** A plan's cost in each regime along the charted line. */
  costs(plan = this.plan): Float64Array[] {
    const { inventories } = this.line();
    return this.names.map((_, regime) => plan.values(inventories, regime));
  }

  /** One good's production along a line. */
  productions({ inventories }: Line, regime: number, good = this.good): Float64Array {
    const { goods } = this.plan;
    const rates = this.plan.productions(inventories, regime);
    return goods === 1
      ? rates
      : Float64Array.from({ length: rates.length / goods }, (_, k) => rates[k * goods + good] as number);
  }

  /** The least and most that is produced away from the limit, where rates can soar. */
  #usualRates(good: number): [number, number] {
    return extent(this.productions(this.line(good, 9), this.regime, good).subarray(1, -1));
  }

  /** Drops what is only the solver's error in a number of about the size `scale`. */
  #settled(value: number, scale: number): number {
    return Math.abs(value) < Math.max(1e-5, this.plan.diagnostics.errorEstimate) * scale ? 0 : value;
  }

  /** A production rate, without the solver's error around zero. */
  tidyRate(rate: number, good: number): number {
    return this.#settled(rate, Math.max(...this.#usualRates(good).map(Math.abs)));
  }

  levels(good = this.good): PolicyLevels[] {
    this.#levels[good] ??= this.plan.levels(good).map((levels) => {
      const [low, high] = this.range(good);
      const tidy = (level: number | null) => level && this.#settled(level, this.problem.geometric ? 0 : high - low);
      return { ...levels, steersTo: tidy(levels.steersTo), stopsAbove: tidy(levels.stopsAbove) };
    });
    return this.#levels[good];
  }

  /** Long enough to show several switches and stock settling, and short enough to tell them apart. */
  get closeUp(): number {
    const { switching, regimes, geometric } = this.problem;
    const shares = stationaryDistribution(switching);
    const spell = 1 / sum(switching.map((row, regime) => sum(row) * (shares[regime] as number)));
    const [low, high] = this.range();
    const [slowest, fastest] = this.#usualRates(this.good);
    const settling = (geometric ? Math.log(high / low) : high - low) / (fastest - slowest);
    const wanted = Number.isFinite(spell) ? Math.min(Math.max(8 * spell, 4 * settling), 60 * spell) : 12 * settling;
    const longest = 4 / Math.min(...regimes.map(({ discount }) => discount));
    return Number(Math.min(wanted || Infinity, longest).toPrecision(1));
  }

  simulate(options: SimulateOptions): Run {
    const from = { inventory: this.start.inventory, regime: this.regime };
    return simulate(this.plan, { ...from, watch: [this.good], seed: this.settings.seed, ...options });
  }

  get #analysis() {
    const { tolerance, maxWork } = this.settings;
    return { inventory: this.start.inventory, regime: this.start.probabilities, tolerance, maxWork };
  }

  comparing(): Steps<Comparison> {
    return comparisonSteps(this.problem.model, this.#analysis);
  }

  ranking(): Steps<Elasticities> {
    const all = listFields(spellOut(this.model, this.problem));
    const few = this.names.length <= RANKED_REGIMES && all.length <= RANKED_FIELDS;
    const ofAllRegimes = (field: string) =>
      field.replace(/^regimes\[\d+\]\.|^(switching).*/, "$1").replace(/^holding\[\d+\]/, "holding[*]");
    const fields = few ? undefined : [...new Set(all.map(ofAllRegimes))];
    return elasticitySteps(this.model, { ...this.#analysis, fields });
  }
}
