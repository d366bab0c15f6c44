// A multifrontal LU of one regime's equations, by nested dissection on the mesh's tree (George 1973; Duff and Reid
// 1983). It does not pivot: the factors only precondition, so what rounding costs them is won back by iteration.
import { addScaled } from "../algebra";
import { create, Doubles, Slice, setStackTop, slice, stackTop, zeros } from "../memory";
import { dot, eliminate } from "./dense";
import { Grid, TERMS } from "./grid";
import { Cell } from "./mesh";

/** The nodes that a rectangle's equations still tie together: first those that no other rectangle shares. */
@final
@unmanaged
class Front {
  cell: Cell;
  low: Front | null;
  high: Front | null;
  nodes: Slice<i32>;
  size: i32;
  pivots: i32;
  /** Where its factors start: the pivots' whole rows, then the other rows' multipliers. */
  offset: i32;

  @inline
  get stride(): i32 {
    return (this.size + 1) & ~1;
  }
}

@final
@unmanaged
export class Fronts {
  grid: Grid;
  /** Doubles in one set of factors, and multiplications to compute it. */
  entries: i32;
  effort: f64;
  private count: i32;
  /** Children before parents. */
  private order: Slice<Front>;
  private firstCell: Slice<i32>;
  private lastCell: Slice<i32>;
  private place: Slice<i32>;
  private scratch: Doubles;

  static of(grid: Grid): Fronts {
    const fronts = create<Fronts>();
    fronts.grid = grid;
    fronts.order = slice<Front>(2 * grid.mesh.count);
    fronts.firstCell = slice<i32>(grid.count);
    fronts.lastCell = slice<i32>(grid.count);
    fronts.place = slice<i32>(grid.count);
    fronts.scratch = zeros(grid.count + grid.area);
    for (let node = 0; node < grid.count; node++) fronts.place[node] = -1;
    for (let slot = 0; slot < grid.mesh.count * grid.area; slot++) {
      const links = grid.links[slot];
      for (let k = 0; k < links.left; k++) {
        const node = links.at(k).node;
        fronts.lastCell[node] = slot / grid.area;
        if (fronts.place[node] === -1) fronts.firstCell[node] = slot / grid.area;
        fronts.place[node] = -2;
      }
    }
    fronts.plan(grid.mesh.root);
    return fronts;
  }

  private enlist(front: Front, node: i32): void {
    if (this.place[node] === this.count) return;
    this.place[node] = this.count;
    const nodes = changetype<Slice<i32>>(this.scratch);
    nodes[front.size++] = node;
    if (this.firstCell[node] < front.cell.first || this.lastCell[node] >= front.cell.end) return;
    nodes[front.size - 1] = nodes[front.pivots];
    nodes[front.pivots++] = node;
  }

  private plan(cell: Cell): Front {
    const grid = this.grid;
    const front = create<Front>();
    front.cell = cell;
    if (cell.low) {
      front.low = this.plan(changetype<Cell>(cell.low));
      front.high = this.plan(changetype<Cell>(cell.high));
      for (let side = 0; side < 2; side++) {
        const child = changetype<Front>(side === 0 ? front.low : front.high);
        for (let k = child.pivots; k < child.size; k++) this.enlist(front, child.nodes[k]);
      }
    } else {
      for (let slot = 0; slot < grid.area; slot++) {
        const links = grid.links[cell.first * grid.area + slot];
        for (let k = 0; k < links.left; k++) this.enlist(front, links.at(k).node);
      }
    }
    front.nodes = slice<i32>(front.size);
    front.nodes.copyFrom(changetype<Slice<i32>>(this.scratch), front.size);
    front.offset = this.entries;
    this.entries += front.pivots * (2 * front.size - front.pivots);
    this.effort += <f64>front.size * <f64>front.size * <f64>(front.pivots + 8);
    this.order[this.count++] = front;
    return front;
  }

  /** `rows` holds each node's multiples of its TERMS. */
  factor(rows: Doubles, factors: Doubles): void {
    const top = stackTop();
    this.reduce(this.order[this.count - 1], rows, factors);
    setStackTop(top);
  }

  private number(front: Front): void {
    for (let k = 0; k < front.size; k++) this.place[front.nodes[k]] = k;
  }

  /** Returns the front's matrix, left on the stack. */
  private reduce(front: Front, rows: Doubles, factors: Doubles): Doubles {
    const size = front.size;
    const stride = front.stride;
    const pivots = front.pivots;
    const matrix = zeros(size * stride);
    if (!front.low) this.assemble(front, rows, matrix);
    for (let side = 0; front.low && side < 2; side++) {
      const top = stackTop();
      const child = changetype<Front>(side === 0 ? front.low : front.high);
      const rest = this.reduce(child, rows, factors).from(child.pivots * (child.stride + 1));
      const count = child.size - child.pivots;
      const places = changetype<Slice<i32>>(this.scratch);
      this.number(front);
      for (let k = 0; k < count; k++) places[k] = this.place[child.nodes[child.pivots + k]];
      for (let row = 0; row < count; row++) {
        const target = matrix.from(places[row] * stride);
        const source = rest.from(row * child.stride);
        for (let k = 0; k < count; k++) target[places[k]] += source[k];
      }
      setStackTop(top);
    }
    for (let k = 0; k < pivots; k++) matrix[k * stride + k] += rows[front.nodes[k] * TERMS + 7];
    eliminate(matrix, size, stride, pivots);
    let kept = factors.from(front.offset);
    for (let row = 0; row < size; row++) {
      const count = row < pivots ? size : pivots;
      for (let k = 0; k < count; k++) kept[k] = matrix[row * stride + k];
      kept = kept.from(count);
    }
    return matrix;
  }

  /** What a cell's taps add to their nodes' equations: `Grid.differentiate`, written out as a matrix. */
  private assemble(front: Front, rows: Doubles, matrix: Doubles): void {
    const grid = this.grid;
    const cell = front.cell;
    const size = grid.basis.size;
    const slope = grid.basis.slope;
    const curvature = grid.basis.curvature;
    const links = grid.links.from(cell.first * grid.area);
    const scale0 = 1 / cell.width(0);
    const scale1 = 1 / cell.width(1);
    const place = this.place;
    this.number(front);
    for (let tap = grid.taps[cell.first]; tap; tap = tap.next) {
      const own = rows.from(tap.node * TERMS);
      const target = matrix.from(place[tap.node] * front.stride);
      const down = (own[0] * tap.below0 + own[1] * tap.above0) * scale0;
      const across = (own[2] * tap.below1 + own[3] * tap.above1) * scale1;
      const downTwice = own[4] * tap.weight * scale0 * scale0;
      const acrossTwice = own[5] * tap.weight * scale1 * scale1;
      const mixed = own[6] * tap.weight * scale0 * scale1;
      const rowStart = <i32>tap.row * size;
      const columnStart = <i32>tap.column * size;
      for (let row = 0; row < size; row++) {
        const onRow = row === <i32>tap.row;
        const first = mixed * slope[rowStart + row] + (onRow ? across : 0);
        for (let column = 0; column < size; column++) {
          let entry = first * slope[columnStart + column];
          if (onRow) entry += acrossTwice * curvature[columnStart + column];
          if (column === <i32>tap.column) entry += down * slope[rowStart + row] + downTwice * curvature[rowStart + row];
          if (entry === 0) continue;
          const link = links[row * size + column];
          for (let k = 0; k < link.left; k++) target[place[link.at(k).node]] += entry * link.at(k).weight;
        }
      }
    }
  }

  /** Replaces `values` by the solution of the factored equations, or of their transpose. */
  solve(factors: Doubles, values: Doubles, transposed: bool): void {
    const local = this.scratch;
    for (let step = 0; step < 2 * this.count; step++) {
      const forward = step < this.count;
      const front = this.order[forward ? step : 2 * this.count - 1 - step];
      const size = front.size;
      const pivots = front.pivots;
      const nodes = front.nodes;
      const upper = factors.from(front.offset);
      const lower = upper.from(pivots * (size - pivots));
      for (let k = 0; k < size; k++) local[k] = values[nodes[k]];
      if (transposed && forward) {
        for (let k = 0; k < pivots; k++) {
          local[k] *= upper[k * size + k];
          addScaled(local.from(k + 1), upper.from(k * size + k + 1), -local[k], size - k - 1);
        }
      } else if (transposed) {
        for (let k = size - 1; k > 0; k--) {
          addScaled(local, k < pivots ? upper.from(k * size) : lower.from(k * pivots), -local[k], min(k, pivots));
        }
      } else if (forward) {
        for (let k = 1; k < pivots; k++) local[k] -= inline.always(dot(upper.from(k * size), local, k));
        for (let k = pivots; k < size; k++) local[k] -= inline.always(dot(lower.from(k * pivots), local, pivots));
      } else {
        for (let k = pivots - 1; k >= 0; k--) {
          const row = upper.from(k * size + k);
          local[k] = (local[k] - inline.always(dot(row.from(1), local.from(k + 1), size - k - 1))) * row[0];
        }
      }
      for (let k = forward ? size - 1 : pivots - 1; k >= 0; k--) values[nodes[k]] = local[k];
    }
  }
}
