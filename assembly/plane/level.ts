import { allocate, create, Doubles, Slice, slice, zeros } from "../memory";
import { Basis, patchAt } from "./basis";
import { layerHeight } from "./chart";
import { Dynamics } from "./dynamics";
import { Fronts } from "./fronts";
import { Grid, TERMS } from "./grid";
import { Mesh } from "./mesh";
import { Site } from "./site";
import { Task } from "./task";

/** What outlives a level: its value as a polynomial per cell, and how rough that was. */
@final
@unmanaged
export class Patches {
  mesh: Mesh;
  regimes: i32;
  size: i32;
  /** By cell, then regime, then power of the first axis, then of the second. */
  powers: Doubles;
  /** By regime, then cell, then axis: what the result calls for, and what the steps toward it left in use. */
  roughness: Doubles;
  usedRoughness: Doubles;

  static on(mesh: Mesh, regimes: i32, size: i32): Patches {
    const patches = create<Patches>();
    patches.mesh = mesh;
    patches.regimes = regimes;
    patches.size = size;
    patches.powers = zeros(mesh.count * regimes * size * size);
    patches.roughness = zeros(mesh.count * regimes * 2);
    patches.usedRoughness = zeros(mesh.count * regimes * 2);
    return patches;
  }

  of(cell: i32, regime: i32): Doubles {
    return this.powers.from((cell * this.regimes + regime) * this.size * this.size);
  }

  at(regime: i32, first: f64, second: f64): f64 {
    const cell = this.mesh.root.find(first, second, 0);
    const down = 2 * cell.shareOf(0, first) - 1;
    return patchAt(this.of(cell.first, regime), this.size, down, 2 * cell.shareOf(1, second) - 1);
  }
}

/** The equations on one mesh at one degree. Arrays with an entry per regime and node run by regime first. */
@final
@unmanaged
export class Level {
  task: Task;
  grid: Grid;
  fronts: Fronts;
  regimes: i32;
  /** Nodes. */
  count: i32;
  values: Doubles;
  holding: Doubles;
  /** Each good's production, where a policy is being priced. */
  production: Doubles;
  /** The linearised equations without the switching: multiples of each node's TERMS. */
  rows: Doubles;
  /** The fastest drift near a node, down and up along each axis. */
  speeds: Doubles;
  /** The share of full upwind viscosity that a cell gets: by regime, then cell, then axis. */
  roughness: Doubles;
  /** Nodes that a plain condition fixes, where regimes do not mix: the disc's centre, and a limit that stops. */
  pinned: Slice<u8>;
  /** One over the length of a step back in time; 0 to solve for the steady state. */
  inertia: f64;
  /** Scratch for one regime. */
  terms: Doubles;
  private sites: usize;

  static on(task: Task, mesh: Mesh, basis: Basis): Level {
    const level = create<Level>();
    const grid = Grid.on(mesh, basis);
    const problem = task.problem;
    const count = grid.count;
    const total = count * problem.regimeCount;
    level.task = task;
    level.grid = grid;
    level.fronts = Fronts.of(grid);
    level.regimes = problem.regimeCount;
    level.count = count;
    level.values = zeros(total);
    level.holding = zeros(total);
    level.rows = zeros(total * TERMS);
    level.speeds = zeros(total * 4);
    level.roughness = zeros(problem.regimeCount * mesh.count * 2);
    level.pinned = slice<u8>(count);
    level.terms = zeros(count * TERMS);
    level.sites = allocate(<f64>count * offsetof<Site>());
    const policy = task.policy;
    if (policy) level.production = zeros(2 * total);
    for (let node = 0; node < count; node++) {
      const site = level.site(node);
      site.moveTo(task.chart, grid.nodes[node].first, grid.nodes[node].second);
      let pinned = level.isCentre(node);
      for (let axis = 0; axis < 2; axis++) {
        if (level.wall(node, axis) !== 0 && !problem.reflects && task.chart.rim[axis] === 0) pinned = true;
      }
      level.pinned[node] = pinned ? 1 : 0;
      for (let regime = 0; regime < level.regimes; regime++) {
        level.holding[regime * count + node] = problem.regimes[regime].holding.at(site.stocks);
        if (policy) policy.production(regime, site.stocks, level.production.from(2 * (regime * count + node)));
      }
    }
    task.budget -= <f64>count * 1500 + <f64>total * 200;
    return level;
  }

  @inline
  site(node: i32): Site {
    return changetype<Site>(this.sites + <usize>node * offsetof<Site>());
  }

  @inline
  isCentre(node: i32): bool {
    return node === 0 && this.grid.mesh.polar;
  }

  /** -1 or 1 for a node on the lower or upper limit of an axis, and else 0. */
  wall(node: i32, axis: i32): f64 {
    const position = changetype<Doubles>(this.grid.nodes[node])[axis];
    if (this.grid.mesh.polar) return axis === 0 && position === 1 ? 1 : 0;
    return position === 1 ? 1 : position === 0 ? -1 : 0;
  }

  /** Leaves in `dynamics` the motion at a node, under the policy or else the best one for slopes in the unit square. */
  move(dynamics: Dynamics, node: i32, slope0: f64, slope1: f64): void {
    const site = this.site(node);
    const given = this.production.from(2 * (dynamics.index * this.count + node));
    if (this.task.policy) dynamics.produce(site, given[0], given[1]);
    else dynamics.steer(site, slope0 / site.metric0, slope1 / site.metric1);
  }

  /** Starts from an earlier level's result, with at least the given roughness. A check takes on all that the result
   * used and a little more, for twice the viscosity, so that the gap between the two shows what viscosity did. */
  start(earlier: Patches, isCheck: bool, leastRoughness: f64): void {
    const mesh = this.grid.mesh;
    for (let regime = 0; regime < this.regimes; regime++) {
      for (let node = 0; node < this.count; node++) {
        const point = this.grid.nodes[node];
        const stops = this.pinned[node] && !this.isCentre(node);
        this.values[regime * this.count + node] = stops
          ? this.task.problem.exitCost
          : earlier.at(regime, point.first, point.second);
      }
      for (let index = 0; index < mesh.count; index++) {
        const cell = mesh.cells[index];
        const before = earlier.mesh.root.find(cell.lower0, cell.lower1, 3).first;
        for (let axis = 0; axis < 2; axis++) {
          const at = 2 * (regime * earlier.mesh.count + before) + axis;
          const roughness = isCheck ? 1.15 * earlier.usedRoughness[at] : earlier.roughness[at];
          this.roughness[2 * (regime * mesh.count + index) + axis] = max(roughness, leastRoughness);
        }
      }
    }
  }

  /** Adds the logarithmic layer before an exit cost, to a start from nothing. */
  addLayers(): void {
    const chart = this.task.chart;
    for (let entry = 0; entry < this.regimes * this.count; entry++) {
      const node = entry % this.count;
      const regime = this.task.problem.regimes[entry / this.count];
      const site = this.site(node);
      let value: f64 = 0;
      for (let axis = 0; axis < 2; axis++) {
        const height = layerHeight(regime, axis === 0 ? site.cos : 0, axis === 0 ? site.sin : 1);
        if (chart.stretch[axis] === 0 || !isFinite(height)) continue;
        value += height * Math.log(max<f64>(1, (2 * chart.stretch[axis] * chart.half[axis]) / site.metric(axis)));
      }
      if (this.values[entry] === 0) this.values[entry] = min(value, max(this.task.problem.exitCost, 0));
    }
  }

  record(patches: Patches): void {
    for (let cell = 0; cell < this.grid.mesh.count; cell++) {
      for (let regime = 0; regime < this.regimes; regime++) {
        this.grid.writePowers(cell, this.values.from(regime * this.count), patches.of(cell, regime));
      }
    }
  }
}
