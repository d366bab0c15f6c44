// Where the error is, and where it comes from.
import { create, Doubles, zeros } from "../memory";
import { patchAt } from "./basis";
import { Dynamics } from "./dynamics";
import { HoldingProbe } from "./holding-errors";
import { Patches } from "./level";
import { Newton } from "./newton";

/** Points along each side of a cell at which two solutions are compared. */
const PROBES = 7;
/** How many times the tolerance production may be off at a limit, in cells wider than this share of the axis. */
const PRODUCTION_SLACK: f64 = 25;
const THINNEST_LAYER: f64 = 0.002;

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
  /** Per cell and axis: a bound on its part in the mean error everywhere, as a share of the scale; and their sum. */
  carried: Doubles;
  totalCarried: f64;
  /** The largest gap between two solutions, as a share of the scale for values and of the largest value. */
  gap: f64;
  gapOverall: f64;
  /** By regime, cell and axis: the size of the residual, which paths pay for as long as they stay. */
  private residuals: Doubles;
  /** The fastest drift along each axis. */
  private fastest: Doubles;
  private probe: HoldingProbe;

  static forCells(cells: i32, regimes: i32): Errors {
    const errors = create<Errors>();
    errors.local = zeros(2 * cells);
    errors.blame = zeros(2 * cells);
    errors.carried = zeros(2 * cells);
    errors.residuals = zeros(2 * cells * regimes);
    return errors;
  }

  /** Also leaves in the level the roughness that its solution calls for. */
  measure(newton: Newton, roughness: Doubles): void {
    const level = newton.level;
    const cells = level.grid.mesh.count;
    const rates = zeros(2);
    this.probe = HoldingProbe.of(level);
    if (newton.stalled) this.worstInValue = this.worstOverall = newton.change;
    this.fastest = zeros(2);
    for (let k = 0; k < 4 * level.regimes * level.count; k++) {
      this.fastest[(k >> 1) & 1] = max(this.fastest[(k >> 1) & 1], level.speeds[k] + 1e-300);
    }
    for (let regime = 0; regime < level.regimes; regime++) {
      const dynamics = Dynamics.of(level.task, regime);
      newton.scheme.linearise(regime, newton.residuals, 1);
      for (let cell = 0; cell < cells; cell++) this.measureCell(newton, dynamics, regime, cell, rates);
      newton.scheme.roughness.forget(regime);
    }
    roughness.copyFrom(level.roughness, 2 * cells * level.regimes);
    const starts = newton.residuals;
    starts.clear(level.regimes * level.count);
    for (let k = 0; k < level.regimes * cells; k++) {
      const cell = level.grid.mesh.cells[k % cells];
      const entry = (k / cells) * level.count + level.grid.nodeAt(cell.first, level.grid.area >> 1);
      starts[entry] =
        (cell.width(0) * cell.width(1)) / (newton.scale.ofValue(level.values[entry]) * <f64>level.regimes);
    }
    this.assignBlame(newton, this.carried);
    for (let k = 0; k < 2 * cells; k++) this.totalCarried += this.carried[k];
  }

  private measureCell(newton: Newton, dynamics: Dynamics, regime: i32, index: i32, rates: Doubles): void {
    const level = newton.level;
    const scheme = newton.scheme;
    const roughness = scheme.roughness;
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
      roughness.readModes(axis);
      residuals[axis] = 0.5 * roughness.topMode;
    }
    const unseen = 0.25 * this.probe.misfit(regime, index) - residuals[0] - residuals[1];
    for (let axis = 0; axis < 2 && unseen > 0; axis++) residuals[axis] += unseen;
    const value = level.values[start + middle];
    let unsettled: f64 = 0;
    for (let slot = 0; slot < grid.area && newton.stalled; slot++) {
      unsettled = max(unsettled, abs(newton.step[start + grid.nodeAt(index, slot)] - newton.step[start + middle]));
    }
    grid.open(index, level.values.from(start));
    for (let axis = 0; axis < 2; axis++) {
      let kink: f64 = 0;
      // A layer at a limit that reflects may be nothing in the value and still decide production.
      let atWall: f64 = 0;
      const extent = (cell.width(axis) * level.site(middle).metric(axis)) / (2 * level.task.chart.half[axis]);
      const steers = level.task.problem.reflects && !level.task.policy && extent > THINNEST_LAYER;
      for (let slot = 0; slot < grid.area; slot++) {
        const node = grid.nodeAt(index, slot);
        if (level.pinned[node]) continue;
        const row = slot / size;
        const column = slot % size;
        residuals[axis] += scheme.strain[2 * node + axis] * grid.basis.weights[row] * grid.basis.weights[column];
        const straddle = grid.nodes[node].straddle(axis);
        if (straddle > 0 && (axis === 0 ? row : column) % (size - 1) === 0) {
          kink = max(kink, scheme.kink[2 * node + axis] * min(cell.width(axis) / straddle, 1));
          if (steers && level.wall(node, axis) !== 0) atWall = max(atWall, scheme.driftMissed(dynamics, node, axis));
        }
      }
      roughness.readModes(axis);
      const error = max(max(roughness.topMode, kink), unsettled) + (2 * residuals[axis]) / rate;
      residuals[axis] += 0.3 * max(roughness.topMode, kink) * rates[axis];
      const share = max(error / newton.scale.ofShape(regime, value), atWall / (PRODUCTION_SLACK * this.fastest[axis]));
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
    const gaps = zeros(PROBES * PROBES);
    const starts = newton.residuals;
    starts.clear(level.regimes * level.count);
    for (let regime = 0; regime < level.regimes; regime++) {
      for (let cell = 0; cell < cells; cell++) {
        difference.copyFrom(fine.of(cell, regime), size * size);
        const powers = coarse.of(cell, regime);
        for (let k = 0; k < grid.area; k++) difference[(k / coarse.size) * size + (k % coarse.size)] -= powers[k];
        let gap: f64 = 0;
        const scale = newton.scale.ofValue(powers[0]);
        for (let probe = 0; probe < PROBES * PROBES; probe++) {
          const down = <f64>(2 * (probe / PROBES)) / (PROBES - 1) - 1;
          gaps[probe] = patchAt(difference, size, down, <f64>(2 * (probe % PROBES)) / (PROBES - 1) - 1);
          gap = max(gap, abs(gaps[probe]));
          // A gap that changes from one probe to the next was made here, not carried from afar.
          for (let axis = 0; axis < 2; axis++) {
            if ((axis === 0 ? probe / PROBES : probe % PROBES) === 0) continue;
            const rise = abs(gaps[probe] - gaps[probe - (axis === 0 ? PROBES : 1)]);
            this.local[2 * cell + axis] = max(this.local[2 * cell + axis], (0.8 * rise) / scale);
          }
        }
        this.gap = max(this.gap, gap / scale);
        this.gapOverall = max(this.gapOverall, gap / newton.scale.largest);
        const excess = gap / (scale * level.task.tolerance);
        // A cell's own error can be small enough to pass, and still be most of a gap that is too wide.
        for (let k = 2 * cell; k < 2 * cell + 2 && excess > 0.45; k++) {
          if (this.local[k] > (0.6 * gap) / scale) this.local[k] = max(this.local[k], level.task.tolerance);
        }
        starts[regime * level.count + grid.nodeAt(cell, coarse.size + 1)] = (excess * excess * excess * excess) / scale;
      }
    }
  }

  /** Follows paths from the starts in `newton.residuals`, and charges each cell's residual for the time they spend in it. */
  assignBlame(newton: Newton, blame: Doubles): void {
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
        for (let axis = 0; axis < 2; axis++) blame[2 * cell + axis] += time * residuals[axis];
      }
    }
  }
}
