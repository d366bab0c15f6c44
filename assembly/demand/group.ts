// Items whose histories end together. They share a season, and a prior over the methods.
import { create, Doubles, List, listOf, Slice, setStackTop, slice, stackTop, zeros } from "../memory";
import { FILTERS, PAIRS } from "./filter";
import { Item } from "./item";
import { Markov } from "./markov";
import { MarkovPath } from "./markov-path";
import { Outlook } from "./outlook";
import { P } from "./pairs";
import { phaseOf, phasesOf } from "./profile";
import { findSeason, likeliestCycle } from "./season";
import { Bank } from "./smoothing";
import { SmoothingPath } from "./smoothing-path";
import { extraWeekdays, findTradingDays, NO_MONTH } from "./trading-days";
import { exponentiate, learnPrior, posterior } from "./weights";

/** Of the filters together, and of the hidden Markov model. */
const METHOD_PRIOR = changetype<Doubles>(memory.data<f64>([0.75, 0.25]));
/** A method with less weight than this is left out, which spares a schedule the second regime. */
const LEAST_SHARE = 0.05;

@final
@unmanaged
export class Group {
  items: Slice<Item>;
  /** The lengths of the seasonal cycles, in periods. */
  cycles: List;
  /** Counted from January of the year 0, or NO_MONTH. */
  comingMonth: i32;
  markovs: Slice<Markov | null>;
  /** A row for each item. */
  filterLikelihoods: Doubles;
  methodLikelihoods: Doubles;
  filterPrior: Doubles;
  methodPrior: Doubles;

  /** The seasonal index of an item's coming periods. */
  seasonOf(item: Item, periods: i32): Doubles {
    const season = ones(periods);
    for (let k = 0, offset = 0; k < this.cycles.length; offset += phasesOf(this.cycles.values[k++])) {
      for (let h = 0; h < periods; h++) season[h] *= item.profiles[offset + phaseOf(h, this.cycles.values[k])];
    }
    for (let h = 0; h < periods; h++) season[h] *= 1 + item.tradingDays * extraWeekdays(this.comingMonth + h);
    return season;
  }

  /** Writes an item's rows of likelihoods, and fits its hidden Markov model. */
  score(k: i32): void {
    const item = this.items[k];
    const filters = this.filterLikelihoods.from(k * FILTERS);
    const methods = this.methodLikelihoods.from(2 * k);
    if (item.varies) {
      const top = stackTop();
      const bank = Bank.run(item, this.filterPrior, true);
      for (let pair = 0; pair < PAIRS; pair++) {
        v128.store(filters.span(2 * pair, 2), P.mul(bank.at(pair).score, f64x2.splat(0.5)));
      }
      setStackTop(top);
    }
    methods[0] = methods[1] = exponentiate(filters, FILTERS);
    this.markovs[k] = null;
    if (Markov.suits(item)) {
      let sums = f64x2.splat(0);
      for (let pair = 0; pair < PAIRS; pair++) sums = P.add(sums, v128.load(filters.span(2 * pair, 2)));
      const markov = Markov.fit(item, P.lane(sums, 1) / P.sum(sums));
      this.markovs[k] = markov;
      methods[1] = markov.score;
    }
    exponentiate(methods, 2);
  }
}

function ones(count: i32): Doubles {
  const values = slice<f64>(count);
  for (let k = 0; k < count; k++) values[k] = 1;
  return values;
}

/** Each history needs one known value. If `cycles` are only guesses, at most one of them is used. */
export function studyGroup(histories: List<List>, cycles: List, areGuesses: bool, comingMonth: i32): Group {
  const group = create<Group>();
  const count = histories.length;
  const items = slice<Item>(count);
  group.items = items;
  for (let k = 0; k < count; k++) items[k] = Item.read(histories.values[k]);

  group.comingMonth = comingMonth;
  if (comingMonth !== NO_MONTH) findTradingDays(items, count, comingMonth);
  if (areGuesses) {
    const best = likeliestCycle(items, count, cycles.values, cycles.length);
    cycles = listOf(cycles.values.from(max(best, 0)), best < 0 ? 0 : 1);
  }
  group.cycles = cycles;
  let phases = 0;
  for (let k = 0; k < cycles.length; k++) phases += phasesOf(cycles.values[k]);
  for (let k = 0; k < count; k++) items[k].profiles = ones(phases);
  for (let k = 0, offset = 0; k < cycles.length; offset += phasesOf(cycles.values[k++])) {
    findSeason(items, count, cycles.values[k], offset);
  }

  group.filterPrior = slice<f64>(FILTERS);
  for (let k = 0; k < FILTERS; k++) group.filterPrior[k] = 1 / <f64>FILTERS;
  group.filterLikelihoods = zeros(count * FILTERS);
  group.methodLikelihoods = zeros(count * 2);
  group.markovs = slice<Markov | null>(count);
  for (let k = 0; k < count; k++) {
    items[k].dropOneOffs();
    group.score(k);
  }
  group.filterPrior = learnPrior(group.filterPrior, group.filterLikelihoods, count, FILTERS);
  group.methodPrior = learnPrior(METHOD_PRIOR, group.methodLikelihoods, count, 2);
  return group;
}

/** Of a group's item `k`. */
export function outlookOf(group: Group, k: i32, periods: i32): Outlook {
  const item = group.items[k];
  const season = group.seasonOf(item, periods);
  // No filter is the true model, and Bayes' rule would settle on one too soon. So the likelihood is tempered.
  const tempered = slice<f64>(FILTERS);
  for (let f = 0; f < FILTERS; f++) tempered[f] = Math.sqrt(group.filterLikelihoods[k * FILTERS + f]);
  const weights = posterior(group.filterPrior, tempered, FILTERS);
  const share = posterior(group.methodPrior, group.methodLikelihoods.from(2 * k), 2)[1];
  const model = group.markovs[k];
  const markov = model && share >= LEAST_SHARE ? MarkovPath.of(model, season, periods) : null;
  const smoothing = SmoothingPath.of(item, weights, season, periods);
  return Outlook.of(item, periods, smoothing, markov, share > 1 - LEAST_SHARE ? 1 : share);
}
