import { create, Doubles, slice, zeros } from "../memory";
import { Path } from "./path";
import { Setting } from "./setting";

/** Each good's sums over time, in the order in which the host reads them. Time is in steps. */
enum Sum {
  Stock = 0,
  Backlog = 1,
  Capacity = 2,
  Demand = 3,
  Unmet = 4,
  Lost = 5,
  Scrapped = 6,
  Count = 7,
}

/** About as many steps as the stock takes to forget where it was: the points between would add little. */
const LONGEST_STRETCH = 16;

@final
@unmanaged
export class Service {
  private setting: Setting;
  sums: Doubles;
  size: i32;
  /** By good, then regime: the drift per step at capacity, and the demand. */
  private terms: Doubles;

  static create(setting: Setting): Service {
    const service = create<Service>();
    const regimes = setting.problem.regimeCount;
    service.setting = setting;
    service.size = setting.goods * Sum.Count;
    service.sums = zeros(service.size);
    service.terms = slice<f64>(2 * setting.goods * regimes);
    for (let k = 0; k < setting.goods * regimes; k++) {
      const good = k / regimes;
      const regime = setting.problem.regimes[k % regimes];
      const room = regime.productionMax.forGood(good) - setting.parts[0].motion.balance(k % regimes, good);
      service.terms[2 * k] = setting.dt * room * (room > 0 ? 1 - 1e-6 : 1 + 1e-6);
      service.terms[2 * k + 1] = max(regime.demand.forGood(good), 0);
    }
    return service;
  }

  /** Counts units pushed back in: lost if `units` is positive, scrapped if negative. */
  addPush(good: i32, units: f64): void {
    this.sums[good * Sum.Count + (units > 0 ? Sum.Lost : Sum.Scrapped)] += abs(units);
  }

  /** The midpoint rule on stretches of several steps, which are short while the path is. */
  @inline
  addLeg(path: Path, good: i32): void {
    const problem = this.setting.problem;
    const trail = path.trails[good];
    const terms = this.terms.from(2 * (good * problem.regimeCount + path.regime));
    const isGeometric = problem.geometric;
    const zero = isGeometric ? <f32>-Infinity : trail.position(0);
    const full = <f32>(terms[0] * trail.inverseScale);
    const elapsed = path.clock + path.span;
    const stretch = elapsed < 8 * LONGEST_STRETCH ? 1 + (<i32>elapsed >> 3) : LONGEST_STRETCH;
    const whole = <i32>path.span;
    let covered = 0;
    let positions: f32 = 0;
    let stocks: f64 = 0;
    let backlogs = 0;
    let capacities = 0;
    for (const first = path.firstPoint + (stretch >> 1); covered + stretch <= whole; covered += stretch) {
      const address = trail.address(first + covered);
      positions += load<f32>(address);
      backlogs += <i32>(load<f32>(address) < zero);
      capacities += <i32>(load<f32>(address, 16) >= full);
    }
    if (isGeometric) {
      for (let point = stretch >> 1; point < covered; point += stretch) {
        stocks += <f64>stretch * Math.exp(trail.state(path.firstPoint + point));
      }
    } else {
      stocks = <f64>covered * trail.origin + <f64>stretch * trail.scale * <f64>positions;
    }
    const rest = path.span - <f64>covered;
    const last = path.firstPoint + ((covered + path.steps) >> 1);
    const stock = stocks + rest * problem.stock(trail.state(last));
    const backlog = <f64>(stretch * backlogs) + rest * <f64>(<i32>(load<f32>(trail.address(last)) < zero));
    const capacity = <f64>(stretch * capacities) + rest * <f64>(<i32>(load<f32>(trail.address(last), 16) >= full));
    const sums = this.sums.from(good * Sum.Count);
    sums[Sum.Stock] += stock;
    sums[Sum.Backlog] += backlog;
    sums[Sum.Capacity] += capacity;
    sums[Sum.Demand] += terms[1] * (isGeometric ? stock : path.span);
    sums[Sum.Unmet] += terms[1] * backlog;
  }
}
