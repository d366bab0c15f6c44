// The equation at each node, by collocation. Where cells meet, the slopes from the two sides are blended by the
// central-upwind rule (Kurganov, Noelle and Petrova 2001), and their jump counts as curvature. A cell whose value is
// too rough for its polynomial gets the viscosity that it lacks, which fades at a high order as the cell is resolved.
import { create, Doubles, Slice, slice, zeros } from "../memory";
import { Dynamics } from "./dynamics";
import { TERMS } from "./grid";
import { Level } from "./level";
import { Roughness } from "./roughness";

/** Full viscosity, in units of speed times a cell's width times the weight of an end point. */
const VISCOSITY: f64 = 2.4;

/** A node's equation along one axis. Slopes are in the unit square. */
@final
@unmanaged
class Way {
  /** -1 or 1 on a limit, and else 0. */
  wall: f64;
  /** The share of the slope from above in `slope`. */
  above: f64;
  slope: f64;
  /** The slope that sets production and is paid for by the drift. */
  upwind: f64;
  /** The weight of the jump in slope. */
  jump: f64;
  viscosity: f64;
  /** The slope that the limit asks for, and how fast its outward part falls as the value rises. */
  asked: f64;
  give: f64;
}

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
  roughness: Roughness;
  private level: Level;
  private ways: Slice<Way>;

  static of(level: Level): Scheme {
    const scheme = create<Scheme>();
    scheme.level = level;
    scheme.strain = zeros(2 * level.count);
    scheme.kink = zeros(2 * level.count);
    scheme.spread = zeros(2 * level.count);
    scheme.roughness = Roughness.of(level);
    scheme.ways = slice<Way>(2);
    for (let axis = 0; axis < 2; axis++) scheme.ways[axis] = create<Way>();
    return scheme;
  }

  /** Writes a regime's rows and residuals at its present values. Speeds keep the given share of what they were. */
  linearise(regime: i32, residuals: Doubles, speedKept: f64): void {
    const level = this.level;
    const dynamics = Dynamics.of(level.task, regime);
    level.grid.differentiate(level.values.from(regime * level.count), level.terms);
    this.roughness.update(dynamics, regime, speedKept);
    for (let node = 0; node < level.count; node++) residuals[node] = this.equation(dynamics, node);
    level.task.budget -= <f64>level.count * 900;
  }

  /** After `linearise`: how far the drift at a node on a reflecting limit is from what the limit's cost calls for. */
  driftMissed(dynamics: Dynamics, node: i32, axis: i32): f64 {
    const level = this.level;
    const side = level.wall(node, axis);
    for (let k = 0; k < 2; k++) this.ways[k].upwind = level.terms[node * TERMS + 2 * k];
    const drift = this.driftAt(dynamics, node, axis, this.ways[axis].upwind);
    dynamics.meetWall(level.site(node), axis, side, 0);
    return abs(this.driftAt(dynamics, node, axis, side * dynamics.wallSlope * level.site(node).metric(axis)) - drift);
  }

  private driftAt(dynamics: Dynamics, node: i32, axis: i32, slope: f64): f64 {
    this.ways[axis].upwind = slope;
    this.level.move(dynamics, node, this.ways[0].upwind, this.ways[1].upwind);
    return dynamics.drift(axis);
  }

  private blend(dynamics: Dynamics, node: i32, axis: i32): void {
    const level = this.level;
    const way = this.ways[axis];
    const slopes = level.terms.from(node * TERMS + 2 * axis);
    const speeds = level.speeds.from(4 * (dynamics.index * level.count + node) + 2 * axis);
    const down = speeds[0];
    const up = speeds[1];
    const reach = level.grid.basis.weights[0] * level.site(node).metric(axis);
    const straddle = level.grid.nodes[node].straddle(axis);
    const diffusion = dynamics.diffusion(axis);
    // Noise that is tied to the other axis does not smooth a ridge that runs with it.
    const own = diffusion - (dynamics.mixed * dynamics.mixed) / (dynamics.diffusion(1 - axis) + 1e-300);
    const at = 2 * node + axis;
    const wanted = VISCOSITY * reach * max(this.roughness.blur[at] * max(down, up), this.roughness.leastBlur[at]);
    way.wall = straddle > 0 ? level.wall(node, axis) : 0;
    // On a limit, viscosity would pay the limit's cost for pushes that never happen.
    way.viscosity = wanted > own && way.wall === 0 ? wanted - max(own, 0) : 0;
    way.jump = straddle > 0 ? (diffusion + way.viscosity) / (reach * straddle) + 1e-100 : 0;
    way.above = way.wall === 0 ? 0.5 : way.wall > 0 ? 0 : 1;
    if (straddle > 0 && way.wall === 0) {
      way.above = (up + way.jump) / (up + down + 2 * way.jump);
      way.jump += (up * down) / (up + down + 1e-300);
    }
    way.slope = slopes[0] + way.above * (slopes[1] - slopes[0]);
    way.upwind = way.slope;
  }

  /** Godunov's choice between the slope inside and the one that the limit asks for. */
  private faceWall(dynamics: Dynamics, node: i32, axis: i32, value: f64): void {
    const way = this.ways[axis];
    const site = this.level.site(node);
    const metric = site.metric(axis);
    const other = this.ways[1 - axis].upwind / site.metric(1 - axis);
    const inside = this.driftAt(dynamics, node, axis, way.slope);
    const insideCost = dynamics.productionCost + dynamics.drift(1 - axis) * other + (inside * way.slope) / metric;
    dynamics.meetWall(site, axis, way.wall, value);
    way.asked = way.wall * dynamics.wallSlope * metric;
    way.give = dynamics.wallGive * metric;
    const outside = this.driftAt(dynamics, node, axis, way.asked);
    const outsideCost = dynamics.productionCost + dynamics.drift(1 - axis) * other + (outside * way.asked) / metric;
    if (way.wall * (way.asked - way.slope) < 0) {
      if (insideCost <= outsideCost) way.upwind = way.slope;
    } else if (way.wall * inside <= 0) {
      way.upwind = way.slope;
    } else if (way.wall * outside < 0) {
      // The policy leans on the limit without pushing through it.
      let outward = way.slope;
      let inward = way.asked;
      for (let step = 0; step < 48; step++) {
        const middle = 0.5 * (outward + inward);
        if (way.wall * this.driftAt(dynamics, node, axis, middle) > 0) outward = middle;
        else inward = middle;
      }
    }
  }

  /** Writes a node's row and returns what its equation lacks. */
  private equation(dynamics: Dynamics, node: i32): f64 {
    const level = this.level;
    const entry = dynamics.index * level.count + node;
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
    dynamics.diffuse(site);
    for (let axis = 0; axis < 2; axis++) this.blend(dynamics, node, axis);
    for (let axis = 0; axis < 2; axis++) if (this.ways[axis].wall !== 0) this.faceWall(dynamics, node, axis, value);
    level.move(dynamics, node, this.ways[0].upwind, this.ways[1].upwind);
    if (this.ways[0].wall !== 0 && level.grid.mesh.polar) {
      // On a disc, leaning on the limit changes the drift along it.
      const at = 4 * entry + (dynamics.drift1 > 0 ? 3 : 2);
      level.speeds[at] = max(level.speeds[at], abs(dynamics.drift1));
      this.blend(dynamics, node, 1);
      this.faceWall(dynamics, node, 0, value);
      level.move(dynamics, node, this.ways[0].upwind, this.ways[1].upwind);
    }

    const own = dynamics.regime;
    row[6] = (-2 * dynamics.mixed) / (site.metric0 * site.metric1);
    row[7] = own.discount + own.leaveRate + level.inertia;
    let lack = level.holding[entry] + dynamics.productionCost - own.discount * value - row[6] * terms[6];
    for (let axis = 0; axis < 2; axis++) {
      const way = this.ways[axis];
      const inverse = 1 / site.metric(axis);
      // The drift that noise gains from the chart's curvature.
      const turning =
        inverse *
        (axis === 0
          ? dynamics.diffusion1 * site.curl - dynamics.diffusion0 * site.bend0
          : -2 * dynamics.mixed * site.curl - dynamics.diffusion1 * site.bend1);
      const drift = dynamics.drift(axis) * inverse;
      const jump = way.jump * inverse;
      const carrying = way.upwind === way.slope ? drift + turning : turning;
      let mismatch = terms[2 * axis + 1] - terms[2 * axis];
      row[2 * axis] = (way.wall < 0 ? 0 : jump) - carrying * (1 - way.above);
      row[2 * axis + 1] = (way.wall > 0 ? 0 : -jump) - carrying * way.above;
      if (way.wall !== 0) {
        mismatch = way.wall * (way.asked - way.slope);
        row[7] += way.give * (way.upwind === way.slope ? jump : jump + way.wall * drift);
      }
      const spread = dynamics.diffusion(axis) + way.viscosity;
      row[4 + axis] = -spread * inverse * inverse;
      lack += drift * way.upwind + turning * way.slope + jump * mismatch - row[4 + axis] * terms[4 + axis];

      const reach = level.grid.basis.weights[0] * level.grid.nodes[node].straddle(axis);
      const bent = terms[4 + axis] + (jump > 0 ? mismatch / reach : 0);
      this.strain[2 * node + axis] = way.viscosity * abs(bent) * inverse * inverse;
      this.kink[2 * node + axis] = jump > 0 ? (abs(mismatch) * reach * jump) / (jump + abs(drift)) : 0;
      this.spread[2 * node + axis] = spread;
    }
    for (let to = 0; to < level.regimes; to++) lack += own.rates[to] * (level.values[to * level.count + node] - value);
    return lack;
  }
}
