import { multiply } from "../algebra";
import { allocate, create, Doubles, Slice, slice, zeros } from "../memory";
import { Basis, patchAt } from "./basis";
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
  /** By regime, then cell, then axis. */
  roughness: Doubles;

  static on(mesh: Mesh, regimes: i32, size: i32): Patches {
    const patches = create<Patches>();
    patches.mesh = mesh;
    patches.regimes = regimes;
    patches.size = size;
    patches.powers = zeros(mesh.count * regimes * size * size);
    patches.roughness = zeros(mesh.count * regimes * 2);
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

  /** Starts from an earlier level's result, with at least the given roughness. */
  start(earlier: Patches, leastRoughness: f64): void {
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
          const roughness = earlier.roughness[2 * (regime * earlier.mesh.count + before) + axis];
          this.roughness[2 * (regime * mesh.count + index) + axis] = max(roughness, leastRoughness);
        }
      }
    }
  }

  record(patches: Patches): void {
    const grid = this.grid;
    const size = grid.basis.size;
    const half = zeros(grid.area);
    for (let cell = 0; cell < grid.mesh.count; cell++) {
      for (let regime = 0; regime < this.regimes; regime++) {
        const base = grid.open(cell, this.values.from(regime * this.count));
        const powers = patches.of(cell, regime);
        multiply(half, grid.basis.powers, grid.local, size, size, size);
        for (let entry = 0; entry < grid.area; entry++) {
          const row = half.from(entry - (entry % size));
          let sum = entry === 0 ? base : 0;
          for (let k = 0; k < size; k++) sum += row[k] * grid.basis.powers[(entry % size) * size + k];
          powers[entry] = sum;
        }
      }
    }
  }
}
