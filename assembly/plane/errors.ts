// Where the error is, and where it comes from.
import { create, Doubles, zeros } from "../memory";
import { patchAt } from "./basis";
import { Patches } from "./level";
import { Newton } from "./newton";

/** Points along each side of a cell at which two solutions are compared. */
const PROBES = 7;

@final
@unmanaged
export class Errors {
  /** Per cell and axis: the error that the cell makes in itself, as a share of the scale for shapes. */
  local: Doubles;
  /** The largest of those, and the largest as a share of the scale for values and of the largest value. */
  worst: f64;
  worstInValue: f64;
  worstOverall: f64;
  /** Per cell and axis: its part in the error at the places where two solutions differ most. */
  blame: Doubles;
  /** The largest gap between two solutions, as a share of the scale for values and of the largest value. */
  gap: f64;
  gapOverall: f64;
  /** By regime, cell and axis: the size of the residual, which paths pay for as long as they stay. */
  private residuals: Doubles;

  static forCells(cells: i32, regimes: i32): Errors {
    const errors = create<Errors>();
    errors.local = zeros(2 * cells);
    errors.blame = zeros(2 * cells);
    errors.residuals = zeros(2 * cells * regimes);
    return errors;
  }

  /** Also leaves in the level the roughness that its solution calls for. */
  measure(newton: Newton, roughness: Doubles): void {
    const level = newton.level;
    const cells = level.grid.mesh.count;
    const rates = zeros(2);
    for (let regime = 0; regime < level.regimes; regime++) {
      newton.scheme.linearise(regime, newton.residuals, 1);
      for (let cell = 0; cell < cells; cell++) this.measureCell(newton, regime, cell, rates);
      newton.scheme.linearise(regime, newton.residuals, 0);
    }
    roughness.copyFrom(level.roughness, 2 * cells * level.regimes);
  }

  private measureCell(newton: Newton, regime: i32, index: i32, rates: Doubles): void {
    const level = newton.level;
    const scheme = newton.scheme;
    const grid = level.grid;
    const size = grid.basis.size;
    const cell = grid.mesh.cells[index];
    const start = regime * level.count;
    const residuals = this.residuals.from(2 * (regime * grid.mesh.count + index));
    // How fast paths leave the cell along each axis.
    const middle = grid.nodeAt(index, (size >> 1) * (size + 1));
    for (let axis = 0; axis < 2; axis++) {
      const width = cell.width(axis) * level.site(middle).metric(axis);
      const speeds = level.speeds.from(4 * (start + middle) + 2 * axis);
      rates[axis] = ((12 * scheme.spread[2 * middle + axis]) / width + 2 * max(speeds[0], speeds[1])) / width;
    }
    const rate = level.task.problem.regimes[regime].discount + rates[0] + rates[1];
    grid.open(index, level.holding.from(start));
    for (let axis = 0; axis < 2; axis++) {
      scheme.readModes(axis);
      residuals[axis] = 0.5 * scheme.topMode;
    }
    const value = level.values[start + middle];
    grid.open(index, level.values.from(start));
    for (let axis = 0; axis < 2; axis++) {
      let kink: f64 = 0;
      for (let slot = 0; slot < grid.area; slot++) {
        const node = grid.nodeAt(index, slot);
        if (level.pinned[node]) continue;
        const row = slot / size;
        const column = slot % size;
        residuals[axis] += scheme.strain[2 * node + axis] * grid.basis.weights[row] * grid.basis.weights[column];
        const straddle = changetype<Doubles>(grid.nodes[node])[2 + axis];
        if (straddle > 0 && (axis === 0 ? row : column) % (size - 1) === 0) {
          kink = max(kink, scheme.kink[2 * node + axis] * min(cell.width(axis) / straddle, 1));
        }
      }
      scheme.readModes(axis);
      const error = max(scheme.topMode, kink) + residuals[axis] / rate;
      residuals[axis] += 0.3 * max(scheme.topMode, kink) * rates[axis];
      const share = error / newton.scale.ofShape(regime, value);
      this.local[2 * index + axis] = max(this.local[2 * index + axis], share);
      this.worst = max(this.worst, share);
      this.worstInValue = max(this.worstInValue, error / newton.scale.ofValue(value));
      this.worstOverall = max(this.worstOverall, error / newton.scale.largest);
    }
  }

  /** Compares a solution with the one of a lower degree that `newton` has just found on the same mesh. */
  compare(newton: Newton, fine: Patches, coarse: Patches): void {
    const level = newton.level;
    const grid = level.grid;
    const cells = grid.mesh.count;
    const size = fine.size;
    const difference = zeros(size * size);
    const starts = newton.residuals;
    starts.clear(level.regimes * level.count);
    for (let regime = 0; regime < level.regimes; regime++) {
      for (let cell = 0; cell < cells; cell++) {
        difference.copyFrom(fine.of(cell, regime), size * size);
        const powers = coarse.of(cell, regime);
        for (let k = 0; k < grid.area; k++) difference[(k / coarse.size) * size + (k % coarse.size)] -= powers[k];
        let gap: f64 = 0;
        for (let probe = 0; probe < PROBES * PROBES; probe++) {
          const down = <f64>(2 * (probe / PROBES)) / (PROBES - 1) - 1;
          gap = max(gap, abs(patchAt(difference, size, down, <f64>(2 * (probe % PROBES)) / (PROBES - 1) - 1)));
        }
        const scale = newton.scale.ofValue(powers[0]);
        this.gap = max(this.gap, gap / scale);
        this.gapOverall = max(this.gapOverall, gap / newton.scale.largest);
        const excess = gap / (scale * level.task.tolerance);
        starts[regime * level.count + grid.nodeAt(cell, coarse.size + 1)] = (excess * excess * excess * excess) / scale;
      }
    }
  }

  /** Follows paths from where `compare` found gaps, and charges each cell's residual for the time they spend in it. */
  assignBlame(newton: Newton): void {
    const level = newton.level;
    const grid = level.grid;
    const times = newton.step;
    newton.linear.occupy(newton.residuals, times);
    for (let regime = 0; regime < level.regimes; regime++) {
      for (let cell = 0; cell < grid.mesh.count; cell++) {
        let time: f64 = 0;
        for (let tap = grid.taps[cell]; tap; tap = tap.next) {
          if (!level.pinned[tap.node]) time += abs(times[regime * level.count + tap.node] * tap.weight);
        }
        const residuals = this.residuals.from(2 * (regime * grid.mesh.count + cell));
        for (let axis = 0; axis < 2; axis++) this.blame[2 * cell + axis] += time * residuals[axis];
      }
    }
  }
}
