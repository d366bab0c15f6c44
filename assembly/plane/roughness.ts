// Finds how fast stock moves near each node, and which cells hold a value too rough for their polynomials.
import { create, Doubles, zeros } from "../memory";
import { Dynamics } from "./dynamics";
import { TERMS } from "./grid";
import { Level } from "./level";

/**
 * Under bounds on production, a steep exit cost decays exponentially into the limit. A ripple of a millionth of it would
 * be a reward that the policy steers for, so this roughness holds the decay to about three e-folds in a cell.
 */
const STEEP_ROUGHNESS: f64 = 2.8;

@final
@unmanaged
export class Roughness {
  /** Of the lines of slots last read: their largest variation and highest mode. */
  range: f64;
  topMode: f64;
  /** The median size of the value. */
  usualSize: f64;
  /** Per node and axis: roughness times the cell's width. */
  blur: Doubles;
  /** The least that `blur` times the speed may be. */
  leastBlur: Doubles;
  /** Per node: the drift down and up along each axis. */
  private drifts: Doubles;
  private level: Level;

  static of(level: Level): Roughness {
    const roughness = create<Roughness>();
    roughness.level = level;
    roughness.drifts = zeros(4 * level.count);
    roughness.blur = zeros(2 * level.count);
    roughness.leastBlur = zeros(2 * level.count);
    return roughness;
  }

  /**
   * Updates a regime's speeds and roughness from its derivatives in `level.terms`. Speeds keep the given share of what
   * they were. Roughness only rises, so that the iteration cannot cycle.
   */
  update(dynamics: Dynamics, regime: i32, speedKept: f64): void {
    const level = this.level;
    for (let node = 0; node < level.count; node++) this.measureDrift(dynamics, node);
    const speeds = level.speeds.from(4 * regime * level.count);
    for (let k = 0; k < 4 * level.count; k++) speeds[k] = max(speedKept * speeds[k], this.drifts[k]);
    this.blur.clear(2 * level.count);
    this.leastBlur.clear(2 * level.count);
    for (let cell = 0; cell < level.grid.mesh.count; cell++) this.survey(regime, cell, 1);
  }

  /** After `update`: drops the roughness that the present values do not call for. */
  forget(regime: i32): void {
    for (let cell = 0; cell < this.level.grid.mesh.count; cell++) this.survey(regime, cell, 0);
  }

  private measureDrift(dynamics: Dynamics, node: i32): void {
    const level = this.level;
    const terms = level.terms.from(node * TERMS);
    const drifts = this.drifts.from(4 * node);
    for (let k = 0; k < 4; k++) drifts[k] = 0;
    if (level.isCentre(node)) return;
    const point = level.grid.nodes[node];
    const onSide = point.straddle0 + point.straddle1 > 0;
    for (let axis = 0; onSide && axis < 2; axis++) {
      const wall = level.wall(node, axis);
      if (wall !== 0) terms[2 * axis + (wall > 0 ? 1 : 0)] = terms[2 * axis + (wall > 0 ? 0 : 1)];
    }
    for (let side = onSide ? 1 : 0; side >= 0; side--) {
      level.move(dynamics, node, terms[side], terms[2 + side]);
      for (let k = 0; k < 4; k++) {
        const speed = k & 1 ? dynamics.drift(k >> 1) : -dynamics.drift(k >> 1);
        if (speed > drifts[k]) drifts[k] = speed;
      }
    }
  }

  /** Reads the lines along an axis of the cell that the grid has open. */
  readModes(axis: i32): void {
    const grid = this.level.grid;
    const size = grid.basis.size;
    const stride = axis === 0 ? size : 1;
    this.range = 0;
    this.topMode = 0;
    let nextMode: f64 = 0;
    for (let line = 0; line < size; line++) {
      const values = grid.local.from(axis === 0 ? line : line * size);
      let top: f64 = 0;
      let next: f64 = 0;
      let variation: f64 = 0;
      for (let k = 0; k < size; k++) {
        top += grid.basis.topMode[k] * values[k * stride];
        next += grid.basis.nextMode[k] * values[k * stride];
        if (k > 0) variation += abs(values[k * stride] - values[(k - 1) * stride]);
      }
      if (variation > this.range) this.range = variation;
      if (abs(top) > this.topMode) this.topMode = abs(top);
      if (abs(next) > nextMode) nextMode = abs(next);
    }
    // A kink can sit where the highest mode misses it. Below the fourth degree the next mode is honest curvature.
    if (size > 4) this.topMode = max(this.topMode, 0.3 * nextMode);
  }

  /** Sets a cell's roughness, and lets each of its nodes know the drift at the next ones. */
  private survey(regime: i32, cell: i32, kept: f64): void {
    const level = this.level;
    const grid = level.grid;
    const size = grid.basis.size;
    const speeds = level.speeds.from(4 * regime * level.count);
    const roughness = level.roughness.from(2 * (regime * grid.mesh.count + cell));
    const base = grid.open(cell, level.values.from(regime * level.count));
    let highest: f64 = 0;
    for (let slot = 0; slot < grid.area; slot++) if (grid.local[slot] > highest) highest = grid.local[slot];
    const steep = max(3 * this.usualSize, 0.7 * (base + highest));
    for (let axis = 0; axis < 2; axis++) {
      let fastest: f64 = 1e-300;
      // The drift away from a ridge, on its slower side.
      let parting: f64 = 0;
      for (let line = 0; line < size; line++) {
        let down: f64 = 0;
        let before = 0;
        for (let k = 0; k < size; k++) {
          const at = 4 * grid.nodeAt(cell, axis === 0 ? k * size + line : line * size + k) + 2 * axis;
          for (let way = 0; way < 2; way++) {
            const speed = this.drifts[at + way];
            if (speed > fastest) fastest = speed;
            if (k > 0 && speed > speeds[before + way]) speeds[before + way] = speed;
            if (k > 0 && this.drifts[before + way] > speeds[at + way]) speeds[at + way] = this.drifts[before + way];
          }
          if (down > parting && this.drifts[at + 1] > parting) parting = min(down, this.drifts[at + 1]);
          if (this.drifts[at] > down) down = this.drifts[at];
          before = at;
        }
      }
      this.readModes(axis);
      // The third mode is large in smooth values too.
      const ratio = ((size > 4 ? 15 : 4) * this.topMode) / (this.range + 1e-300);
      roughness[axis] = max(kept * roughness[axis], max(min(ratio * ratio - 0.02, 1), (0.5 * parting) / fastest));
      if (this.range > steep) roughness[axis] = max(roughness[axis], STEEP_ROUGHNESS);
      const blur = roughness[axis] * grid.mesh.cells[cell].width(axis);
      // In a rough cell, a node where the drift happens to be slow needs viscosity as much as the others.
      const least = 0.7 * min(roughness[axis], 1) * fastest;
      for (let slot = 0; slot < grid.area; slot++) {
        const link = grid.links[cell * grid.area + slot];
        const at = 2 * link.node + axis;
        if (blur > this.blur[at]) this.blur[at] = blur;
        if (blur * least > this.leastBlur[at]) this.leastBlur[at] = blur * least;
      }
    }
  }
}
