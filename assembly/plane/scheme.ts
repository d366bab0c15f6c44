// The equation at each node, by collocation. Where cells meet, the slopes from the two sides are blended by the
// central-upwind rule (Kurganov, Noelle and Petrova 2001), and their jump counts as curvature. A cell whose value is
// too rough for its polynomial gets the viscosity that it lacks, which fades at a high order as the cell is resolved.
import { create, Doubles, zeros } from "../memory";
import { Dynamics } from "./dynamics";
import { TERMS } from "./grid";
import { Level } from "./level";

/** Full viscosity, in units of speed times a cell's width times the weight of an end point. */
const VISCOSITY: f64 = 3.2;
/** A highest mode of one part in this many of the value's range in a cell calls for full viscosity. */
const ROUGH: f64 = 15;

/** Works on one regime at a time. */
@final
@unmanaged
export class Scheme {
  /**
   * Per node and axis: the residual that viscosity adds, the error that a jump in slope stands for, and the viscosity
   * and diffusion together.
   */
  strain: Doubles;
  kink: Doubles;
  spread: Doubles;
  /** Of the line of slots last read: its range and its two highest modes. */
  range: f64;
  topMode: f64;
  nextMode: f64;
  private level: Level;
  /** Per node: the drift down and up along each axis. Per node and axis: roughness times the cell's width. */
  private drifts: Doubles;
  private blur: Doubles;
  private blend: Doubles;

  static of(level: Level): Scheme {
    const scheme = create<Scheme>();
    scheme.level = level;
    scheme.strain = zeros(2 * level.count);
    scheme.kink = zeros(2 * level.count);
    scheme.spread = zeros(2 * level.count);
    scheme.drifts = zeros(4 * level.count);
    scheme.blur = zeros(2 * level.count);
    scheme.blend = zeros(8);
    return scheme;
  }

  /**
   * Writes a regime's rows and residuals at its present values. Speeds and roughness keep the share `memory` of what
   * they were: at 1 they can only rise, so that the iteration cannot cycle.
   */
  linearise(regime: i32, residuals: Doubles, memory: f64): void {
    const level = this.level;
    const dynamics = Dynamics.of(level.task, regime);
    level.grid.differentiate(level.values.from(regime * level.count), level.terms);
    for (let node = 0; node < level.count; node++) this.measureDrift(dynamics, regime, node);
    const speeds = level.speeds.from(4 * regime * level.count);
    for (let k = 0; k < 4 * level.count; k++) speeds[k] = max(memory * speeds[k], this.drifts[k]);
    this.blur.clear(2 * level.count);
    for (let cell = 0; cell < level.grid.mesh.count; cell++) this.survey(regime, cell, memory);
    for (let node = 0; node < level.count; node++) residuals[node] = this.equation(dynamics, regime, node);
    level.task.budget -= <f64>level.count * 900;
  }

  private move(dynamics: Dynamics, regime: i32, node: i32, slope0: f64, slope1: f64): void {
    const level = this.level;
    const site = level.site(node);
    const given = level.production.from(2 * (regime * level.count + node));
    if (level.task.policy) dynamics.produce(site, given[0], given[1]);
    else dynamics.steer(site, slope0 / site.metric0, slope1 / site.metric1);
  }

  private measureDrift(dynamics: Dynamics, regime: i32, node: i32): void {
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
      this.move(dynamics, regime, node, terms[side], terms[2 + side]);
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
    this.nextMode = 0;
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
      if (abs(next) > this.nextMode) this.nextMode = abs(next);
    }
    // A kink can sit where the highest mode misses it. Below the fourth degree the next mode is honest curvature.
    if (size > 4) this.topMode = max(this.topMode, 0.3 * this.nextMode);
  }

  /** Sets a cell's roughness, and lets each of its nodes know the drift at the next ones. */
  private survey(regime: i32, cell: i32, memory: f64): void {
    const level = this.level;
    const grid = level.grid;
    const size = grid.basis.size;
    const speeds = level.speeds.from(4 * regime * level.count);
    const roughness = level.roughness.from(2 * (regime * grid.mesh.count + cell));
    grid.open(cell, level.values.from(regime * level.count));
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
      const ratio = (ROUGH * this.topMode) / (this.range + 1e-300);
      roughness[axis] = max(memory * roughness[axis], max(min(ratio * ratio, 1), (0.5 * parting) / fastest));
      const blur = roughness[axis] * grid.mesh.cells[cell].width(axis);
      for (let slot = 0; slot < grid.area; slot++) {
        const link = grid.links[cell * grid.area + slot];
        if (blur > this.blur[2 * link.node + axis]) this.blur[2 * link.node + axis] = blur;
      }
    }
  }

  /** Writes a node's row and returns what its equation lacks. */
  private equation(dynamics: Dynamics, regime: i32, node: i32): f64 {
    const level = this.level;
    const entry = regime * level.count + node;
    const row = level.rows.from(entry * TERMS);
    const terms = level.terms.from(node * TERMS);
    const value = terms[7];
    if (level.pinned[node]) {
      row.clear(TERMS);
      if (!level.isCentre(node)) {
        row[7] = 1;
        return level.task.problem.exitCost - value;
      }
      // A smooth value has no outward slope on average around the centre.
      row[1] = -1;
      return terms[1];
    }

    const site = level.site(node);
    const speeds = level.speeds.from(4 * entry);
    const endWeight = level.grid.basis.weights[0];
    // Per axis: the weight of the slope from above, that of the jump, the blended slope, and the viscosity.
    const blend = this.blend;
    dynamics.diffuse(site);
    for (let axis = 0; axis < 2; axis++) {
      const metric = site.metric(axis);
      const diffusion = dynamics.diffusion(axis);
      const down = speeds[2 * axis];
      const up = speeds[2 * axis + 1];
      // Noise that is tied to the other axis does not smooth a ridge that runs with it.
      const own = diffusion - (dynamics.mixed * dynamics.mixed) / (dynamics.diffusion(1 - axis) + 1e-300);
      const wanted = VISCOSITY * endWeight * this.blur[2 * node + axis] * metric * max(down, up);
      const viscosity = wanted > own ? wanted - max(own, 0) : 0;
      const straddle = changetype<Doubles>(level.grid.nodes[node])[2 + axis];
      let above = 0.5;
      let jump: f64 = 0;
      if (straddle > 0) {
        const wall = level.wall(node, axis);
        jump = (diffusion + viscosity) / (endWeight * straddle * metric) + 1e-100;
        if (wall === 0) above = (up + jump) / (up + down + 2 * jump);
        jump += wall === 0 ? (up * down) / (up + down + 1e-300) : wall > 0 ? up : down;
      }
      blend[axis] = above;
      blend[2 + axis] = jump;
      blend[4 + axis] = terms[2 * axis] + above * (terms[2 * axis + 1] - terms[2 * axis]);
      blend[6 + axis] = viscosity;
    }
    this.move(dynamics, regime, node, blend[4], blend[5]);

    const own = dynamics.regime;
    row[6] = (-2 * dynamics.mixed) / (site.metric0 * site.metric1);
    row[7] = own.discount + own.leaveRate;
    let lack = level.holding[entry] + dynamics.productionCost - own.discount * value - row[6] * terms[6];
    for (let axis = 0; axis < 2; axis++) {
      const metric = site.metric(axis);
      const inverse = 1 / metric;
      const turning =
        axis === 0
          ? dynamics.diffusion1 * site.curl - dynamics.diffusion0 * site.bend0
          : -2 * dynamics.mixed * site.curl - dynamics.diffusion1 * site.bend1;
      const drift = (dynamics.drift(axis) + turning) * inverse;
      const jump = blend[2 + axis] * inverse;
      const viscosity = blend[6 + axis];
      const wall = jump > 0 ? level.wall(node, axis) : 0;
      let mismatch = terms[2 * axis + 1] - terms[2 * axis];
      row[2 * axis] = jump - drift * (1 - blend[axis]);
      row[2 * axis + 1] = -jump - drift * blend[axis];
      if (wall !== 0) {
        dynamics.meetWall(site, axis, wall, value);
        mismatch = dynamics.wallSlope * metric - wall * blend[4 + axis];
        row[2 * axis + (wall > 0 ? 0 : 1)] = wall * jump - drift;
        row[2 * axis + (wall > 0 ? 1 : 0)] = 0;
        row[7] += jump * dynamics.wallGive * metric;
      }
      const spread = dynamics.diffusion(axis) + viscosity;
      row[4 + axis] = -spread * inverse * inverse;
      lack += drift * blend[4 + axis] + jump * mismatch - row[4 + axis] * terms[4 + axis];

      const reach = endWeight * changetype<Doubles>(level.grid.nodes[node])[2 + axis];
      const bent = terms[4 + axis] + (jump > 0 ? mismatch / reach : 0);
      this.strain[2 * node + axis] = viscosity * abs(bent) * inverse * inverse;
      this.kink[2 * node + axis] = jump > 0 ? (abs(mismatch) * reach * jump) / (jump + abs(drift)) : 0;
      this.spread[2 * node + axis] = spread;
    }
    for (let to = 0; to < level.regimes; to++) lack += own.rates[to] * (level.values[to * level.count + node] - value);
    return lack;
  }
}
