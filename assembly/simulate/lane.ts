import { create } from "../memory";
import { Path } from "./path";
import { COUNTER_STRIDE, Field } from "./quad";
import { Service } from "./service";
import { Line, Table } from "./table";
import { Trail } from "./trail";
import { greater, lesser } from "./vector";

/** One good of one path: the scalar side of a lane, which starts and ends its runs of whole steps. */
@final
@unmanaged
export class Lane {
  /** The quad's address plus the lane's offset. */
  private address: usize;
  private path: Path;
  private good: i32;
  private trail: Trail;
  table: Table;
  /** The round for which the lane was last set from `path.state`, which is then still exact. */
  private placed: u32;

  // The point where the lane halted, and the costs per step there.
  private position: f32;
  private drift: f32;
  private production: f32;
  private holding: f32;

  static create(address: usize, path: Path, good: i32): Lane {
    const lane = create<Lane>();
    lane.address = address;
    lane.path = path;
    lane.good = good;
    lane.trail = path.trails[good];
    return lane;
  }

  @inline
  private set(field: Field, value: f32): void {
    store<f32>(this.address + field, value);
  }

  @inline
  private take(field: Field): f32 {
    const value = load<f32>(this.address + field);
    this.set(field, 0);
    return value;
  }

  /** Keys the lane's shocks, for a path that starts in `round`. */
  seed(word: u64, round: u32): void {
    store<u32>(this.address, <u32>word - round * COUNTER_STRIDE, Field.Counter);
    store<u32>(this.address, <u32>(word >> 32), Field.Key);
  }

  @inline
  load(table: Table, due: u32): void {
    this.table = table;
    this.trail.origin = table.origin;
    this.trail.scale = table.scale;
    this.trail.inverseScale = table.inverseScale;
    store<u32>(this.address, due, Field.Due);
    store<usize>(this.address, table.cells, Field.Cells);
    this.set(Field.DriftOffset, table.driftOffset);
    this.set(Field.Noise, table.noise);
    this.set(Field.Growth, table.growth);
    this.set(Field.Lower, table.lower);
    this.set(Field.Upper, table.upper);
  }

  /** Sets the lane to step from `state` in `round`. */
  place(state: f64, round: u32): void {
    const table = this.table;
    const position = this.trail.position(state);
    const cell = table.cell(position);
    const halfWay = cell.halfWay(position, 0.5);
    const offTarget = cell.at(Line.Drift, halfWay) + table.driftOffset;
    // The first point counts for half a step.
    const less: f32 = -0.5 * table.decay;
    this.placed = round;
    this.set(Field.HalfWay, halfWay);
    this.set(Field.Guess, position);
    store<usize>(this.address, changetype<usize>(cell), Field.Cell);
    this.set(Field.Production, less * offTarget * offTarget);
    this.set(Field.Holding, less * cell.at(Line.Holding, halfWay));
  }

  /** Moves the sums up to the point of `round` into the path, at that point's discount. */
  halt(round: u32, discount: f64, service: Service): void {
    const path = this.path;
    const table = this.table;
    const position = load<f32>(this.trail.address(round));
    const drift = load<f32>(this.trail.address(round), 16);
    const offTarget = drift + table.driftOffset;
    this.position = position;
    this.drift = drift;
    this.production = offTarget * offTarget;
    this.holding = table.cell(position).at(Line.Holding, position - 0.5 * drift);
    if (round === this.placed) return;
    // So does the last point.
    const unit = discount * table.costUnit;
    path.production += discount * table.productionUnit * <f64>(this.take(Field.Production) - 0.5 * this.production);
    path.holding += unit * <f64>(this.take(Field.Holding) - 0.5 * this.holding);
    path.surprise += unit * <f64>this.take(Field.Surprise);
    this.settle(position);
    const problem = path.setting.problem;
    if (!problem.reflects) return;
    const good = this.good;
    const below = table.scale * (problem.geometric ? problem.lower.forGood(good) : 1);
    const above = table.scale * (problem.geometric ? problem.upper.forGood(good) : 1);
    const shortage = below * problem.shortageCost.forGood(good) * <f64>this.take(Field.LostValued);
    const overflow = above * problem.overflowCost.forGood(good) * <f64>this.take(Field.ScrappedValued);
    path.boundary += discount * <f64>(1 - 0.5 * table.fade) * (shortage + overflow);
    service.addPush(good, below * <f64>this.take(Field.Lost));
    service.addPush(good, -above * <f64>this.take(Field.Scrapped));
  }

  @inline
  private settle(position: f32): void {
    const table = this.table;
    const state = table.origin + table.scale * <f64>position;
    this.path.state[this.good] = greater(table.leastState, lesser(state, table.mostState));
  }

  /**
   * After `halt`, takes the `share` of a step that ends a leg. Returns false, having done nothing, where that needs
   * the walker.
   */
  finish(round: u32, share: f32, normal: f32, discount: f64): bool {
    const path = this.path;
    const table = this.table;
    const position = this.position;
    const from = table.cell(position);
    const noise = table.noise * sqrt(share);
    const reach: f32 = 6 * noise + abs(this.drift) * share;
    if (from.isRough || position - reach < table.lower || position + reach > table.upper) return false;

    const shock = noise * normal;
    const half: f32 = 0.5 * share;
    const known = position + half * this.drift + shock;
    const cell = table.cell(known + half * this.drift);
    const halfWay = cell.halfWay(known, 0.5 - half);
    const drift = cell.at(Line.Drift, halfWay);
    const offTarget = drift + table.driftOffset;
    const fade = table.fade * share;
    const later: f32 = 1 - fade * (1 - 0.5 * fade);
    const unit = discount * table.costUnit;
    path.production +=
      discount * table.productionUnit * <f64>(half * (this.production + later * offTarget * offTarget));
    path.holding += unit * <f64>(half * (this.holding + later * cell.at(Line.Holding, halfWay)));
    if (path.setting.isControlled) {
      const jumpRate = from.at(Line.JumpRate, position);
      const square: f32 = 0.5 * (shock * shock - noise * noise);
      const change = from.at(Line.Slope, position) * shock + from.slope(Line.Slope) * square;
      path.surprise += unit * <f64>(change - jumpRate * share);
      path.jumpRate += unit * <f64>jumpRate;
    }
    const end = known + half * drift;
    store<f32>(this.trail.address(round + 1), end);
    store<f32>(this.trail.address(round + 1), drift, 16);
    this.settle(end);
    return true;
  }
}
