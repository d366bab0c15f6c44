// A service target is met by finding the cost of a shortage under which the best policy just reaches it.
import { ItemParameters } from "../induction/parameters";
import { create } from "../memory";

/** One trial is at most this factor from the last, and the search gives up after so many leaps of that length. */
const LEAP: f64 = 16;
const MOST_LEAPS = 3;
/** It ends when the odds of service, or the cost, are known to within this ratio. */
const CLOSE_ENOUGH = 1.02;

function oddsOf(service: f64): f64 {
  return service / max(1 - service, 1e-12);
}

/**
 * False position on the odds of service, which for the newsvendor are in proportion to the cost. The caller solves with
 * the item's present costs, and reports to `advance`.
 */
@final
@unmanaged
export class ServiceSearch {
  private parameters: ItemParameters;
  /** The highest cost known to miss the target, or 0, and its odds. */
  private missing: f64;
  private missingOdds: f64;
  /** The lowest cost known to meet it, or infinity, and its odds. */
  private meeting: f64;
  private meetingOdds: f64;
  private trials: i32;
  private leaps: i32;

  static open(parameters: ItemParameters, demand: f64): ServiceSearch {
    const search = create<ServiceSearch>();
    search.parameters = parameters;
    search.meeting = Infinity;
    // Lost sales must also cost more than a unit's share of set-ups and holding, or nothing would be made.
    const perUnit =
      demand > 0 && parameters.maxBacklog === 0
        ? (parameters.holdingCost * parameters.economicLot(demand)) / demand
        : 0;
    search.charge(parameters.penalty + perUnit);
    return search;
  }

  get isMet(): bool {
    return this.meeting < Infinity;
  }

  /** Takes the service that the present cost gave. Returns false once the parameters hold the cost to use. */
  advance(service: f64): bool {
    const cost = this.parameters.penalty;
    const target = oddsOf(this.parameters.promised) * (1 - 1e-7);
    const odds = max(oddsOf(service), 0);
    if (odds >= target) {
      this.meeting = cost;
      this.meetingOdds = odds;
    } else {
      this.missing = cost;
      this.missingOdds = odds;
    }
    const aim = target * Math.sqrt(CLOSE_ENOUGH);
    const low = this.missing;
    const high = this.meeting;
    const isLate = ++this.trials > 3;
    let next: f64;
    if (low > 0 && this.isMet) {
      // Service that moves in jumps defeats interpolation, so later trials halve the bracket instead.
      const share = (aim - this.missingOdds) / (this.meetingOdds - this.missingOdds);
      next = this.trials > 5 ? Math.sqrt(low * high) : low + (high - low) * min(max(share, 0.05), 0.95);
    } else {
      const ratio = isLate ? (this.isMet ? 0 : Infinity) : aim / odds;
      if (ratio >= LEAP || ratio <= 1 / LEAP) this.leaps++;
      next = cost * min(max(ratio, 1 / LEAP), LEAP);
    }
    const isFound = this.isMet && (this.meetingOdds < CLOSE_ENOUGH * target || high < CLOSE_ENOUGH * low);
    const isOver = isFound || this.leaps > MOST_LEAPS;
    this.charge(isOver ? (this.isMet ? high : cost) : next);
    return !isOver;
  }

  /** Backlog and shortage costs keep their ratio. */
  private charge(penalty: f64): void {
    const factor = penalty / this.parameters.penalty;
    this.parameters.backlogCost *= factor;
    this.parameters.shortageCost *= factor;
  }
}
