// The unknowns of a continuous piecewise polynomial on a mesh. Every cell has a square of slots, one per pair of
// Lobatto points. Slots of neighbours that coincide are one node; a slot on the side of a longer neighbour is no
// node, and follows that side's polynomial.
import { multiply } from "../algebra";
import { allocate, create, Doubles, Slice, slice, zeros } from "../memory";
import { Basis } from "./basis";
import { dot } from "./dense";
import { Cell, Mesh } from "./mesh";

/**
 * Derivatives at a node, in the unit square: from below and from above along the first axis (0, 1) and the second
 * (2, 3), then the second derivative along each (4, 5) and across (6). The last entry is for the value itself.
 */
export const TERMS = 8;

/** A node's part in a slot's value. A slot's links lie one after another. */
@final
@unmanaged
export class Link {
  weight: f64;
  node: i32;
  /** Links from this one on. The first has the largest weight. */
  left: i32;

  @inline
  at(index: i32): Link {
    return changetype<Link>(changetype<usize>(this) + <usize>index * offsetof<Link>());
  }
}

/** A slot's part in a node's derivatives: a weight for each one-sided slope, and one for second derivatives. */
@final
@unmanaged
export class Tap {
  below0: f64;
  above0: f64;
  below1: f64;
  above1: f64;
  weight: f64;
  node: i32;
  next: Tap;
  row: u8;
  column: u8;
}

@final
@unmanaged
export class Node {
  first: f64;
  second: f64;
  /** Along each axis, the widths of the cells on both sides together; 0 for a node inside a cell. */
  straddle0: f64;
  straddle1: f64;
  home: Cell;

  @inline
  straddle(axis: i32): f64 {
    return changetype<Doubles>(this)[2 + axis];
  }
}

@final
@unmanaged
export class Grid {
  mesh: Mesh;
  basis: Basis;
  /** Slots in a cell. */
  area: i32;
  count: i32;
  /** On a disc, node 0 is the centre. */
  nodes: Slice<Node>;
  links: Slice<Link>;
  /** The head of each cell's list, which a null pointer ends. */
  taps: Slice<Tap>;
  /** The values in the slots of the cell last opened, less the first of them. */
  local: Doubles;
  private across: Doubles;

  static on(mesh: Mesh, basis: Basis): Grid {
    const grid = create<Grid>();
    const area = basis.size * basis.size;
    grid.mesh = mesh;
    grid.basis = basis;
    grid.area = area;
    grid.nodes = slice<Node>(mesh.count * area);
    grid.links = changetype<Slice<Link>>(zeros(mesh.count * area));
    grid.taps = changetype<Slice<Tap>>(zeros(mesh.count));
    grid.local = zeros(area);
    grid.across = zeros(area);
    for (let slot = 0; slot < mesh.count * area; slot++) grid.resolve(slot);
    return grid;
  }

  private addNode(home: Cell, first: f64, second: f64): Link {
    const node = create<Node>();
    node.home = home;
    node.first = first;
    node.second = second;
    const link = create<Link>();
    link.weight = 1;
    link.node = this.count;
    link.left = 1;
    this.nodes[this.count++] = node;
    return link;
  }

  private addTap(cell: Cell, node: i32, row: i32, column: i32): Tap {
    const head = this.taps[cell.first];
    if (head && head.node === node && head.row === row && head.column === column) return head;
    const tap = create<Tap>();
    tap.node = node;
    tap.row = <u8>row;
    tap.column = <u8>column;
    tap.next = head;
    this.taps[cell.first] = tap;
    return tap;
  }

  private resolve(slot: i32): Link {
    if (changetype<usize>(this.links[slot]) === 0) this.links[slot] = this.linksOf(slot);
    return this.links[slot];
  }

  private linksOf(slot: i32): Link {
    const mesh = this.mesh;
    const basis = this.basis;
    const cell = mesh.cells[slot / this.area];
    const row = (slot % this.area) / basis.size;
    const column = slot % basis.size;
    const first = cell.along(0, basis.points[row]);
    const second = cell.along(1, basis.points[column]);
    if (mesh.polar && first === 0) {
      const centre = slot === 0 ? this.addNode(cell, 0, 0) : this.links[0];
      this.addTap(cell, 0, 0, column).above0 = basis.weights[column] * cell.width(1);
      return centre;
    }
    if (row % basis.degree !== 0 && column % basis.degree !== 0) {
      const tap = this.addTap(cell, this.count, row, column);
      for (let k = 0; k < 5; k++) changetype<Doubles>(tap)[k] = 1;
      return this.addNode(cell, first, second);
    }

    // The point belongs to the cell with the longest side through it, or else to the first cell with a corner on it.
    let owner = cell;
    let ownerSecond = second;
    let longest: f64 = -1;
    for (let sides = 0; sides < 4; sides++) {
      const other = mesh.beside(first, second, sides);
      if (!other) continue;
      const wrapped = mesh.wrapped(second, sides);
      let side: f64 = 0;
      if (first > other.lower0 && first < other.upper0) side = other.width(0);
      if (wrapped > other.lower1 && wrapped < other.upper1) side = other.width(1);
      if (side < longest || (side === longest && other.first >= owner.first)) continue;
      longest = side;
      owner = other;
      ownerSecond = wrapped;
    }
    if (owner !== cell) return this.follow(owner, owner.shareOf(0, first), owner.shareOf(1, ownerSecond));
    const link = this.addNode(cell, first, second);
    this.tapAround(link.node);
    return link;
  }

  /** The links of the value at a point on a cell's side. */
  private follow(cell: Cell, down: f64, across: f64): Link {
    const basis = this.basis;
    const onRow = down === 0 || down === 1;
    const stride = onRow ? 1 : basis.size;
    const start = cell.first * this.area + (onRow ? <i32>down * basis.size : <i32>across) * basis.degree;
    const position = onRow ? across : down;
    let count = 0;
    for (let k = 0; k < basis.size; k++) {
      const share = basis.share(k, position);
      if (share === 1) return this.resolve(start + k * stride);
      if (share !== 0) count += this.resolve(start + k * stride).left;
    }
    const links = changetype<Link>(allocate(<f64>(count * offsetof<Link>())));
    let filled = 0;
    for (let k = 0; k < basis.size; k++) {
      const source = this.links[start + k * stride];
      for (let part = 0; part < source.left; part++) {
        const weight = basis.share(k, position) * source.at(part).weight;
        let link = links.at(filled);
        link.left = count - filled;
        if (filled++ > 0 && weight > links.weight) {
          link.weight = links.weight;
          link.node = links.node;
          link = links;
        }
        link.weight = weight;
        link.node = source.at(part).node;
      }
    }
    return links;
  }

  /** A node on a side takes its derivatives from the cells in its four quadrants, weighted by their widths. */
  private tapAround(index: i32): void {
    const mesh = this.mesh;
    const basis = this.basis;
    const node = this.nodes[index];
    const widths = this.local;
    widths.clear(4);
    const around = changetype<Slice<Cell | null>>(this.across);
    for (let sides = 0; sides < 4; sides++) {
      const cell = mesh.beside(node.first, node.second, sides);
      around[sides] = cell;
      if (!cell) continue;
      widths[sides & 1] = max(widths[sides & 1], cell.width(0));
      widths[2 + (sides >> 1)] = max(widths[2 + (sides >> 1)], cell.width(1));
    }
    const total0 = widths[0] + widths[1];
    const total1 = widths[2] + widths[3];
    if (node.first === node.home.lower0 || node.first === node.home.upper0) node.straddle0 = total0;
    if (node.second === node.home.lower1 || node.second === node.home.upper1) node.straddle1 = total1;
    for (let sides = 0; sides < 4; sides++) {
      const cell: Cell | null = around[sides];
      if (!cell) continue;
      const weight0 = widths[sides & 1] / total0;
      const weight1 = widths[2 + (sides >> 1)] / total1;
      const down = cell.shareOf(0, node.first);
      const across = cell.shareOf(1, mesh.wrapped(node.second, sides));
      for (let row = 0; row < basis.size; row++) {
        const rowShare = basis.share(row, down);
        for (let column = 0; rowShare !== 0 && column < basis.size; column++) {
          const share = rowShare * basis.share(column, across);
          if (share === 0) continue;
          const weights = changetype<Doubles>(this.addTap(cell, index, row, column));
          weights[sides & 1] += share * weight1;
          weights[2 + (sides >> 1)] += share * weight0;
          weights[4] += share * weight0 * weight1;
        }
      }
    }
  }

  /** The node that a slot is, or mostly follows. */
  @inline
  nodeAt(cell: i32, slot: i32): i32 {
    return this.links[cell * this.area + slot].node;
  }

  /** Fills `local` and returns the value taken off, which a small discount makes far larger than what is left. */
  open(cell: i32, values: Doubles): f64 {
    const links = this.links.from(cell * this.area);
    const base = values[links[0].node];
    for (let slot = 0; slot < this.area; slot++) {
      const link = links[slot];
      let sum = link.weight * (values[link.node] - base);
      for (let k = 1; k < link.left; k++) sum += link.at(k).weight * (values[link.at(k).node] - base);
      this.local[slot] = sum;
    }
    return base;
  }

  /** Writes a cell's polynomial as `patchAt` reads it. */
  writePowers(cell: i32, values: Doubles, powers: Doubles): void {
    const size = this.basis.size;
    const base = this.open(cell, values);
    multiply(this.across, this.basis.powers, this.local, size, size, size);
    for (let k = 0; k < this.area; k++) {
      powers[k] = dot(this.across.from(k - (k % size)), this.basis.powers.from((k % size) * size), size);
    }
    powers[0] += base;
  }

  /** Writes TERMS numbers per node. */
  differentiate(values: Doubles, terms: Doubles): void {
    const size = this.basis.size;
    const slope = this.basis.slope;
    const curvature = this.basis.curvature;
    const local = this.local;
    const across = this.across;
    terms.clear(this.count * TERMS);
    for (let cell = 0; cell < this.mesh.count; cell++) {
      this.open(cell, values);
      const scale0 = 1 / this.mesh.cells[cell].width(0);
      const scale1 = 1 / this.mesh.cells[cell].width(1);
      for (let row = 0; row < this.area; row += size) {
        for (let column = 0; column < size; column++) {
          let sum: f64 = 0;
          for (let k = 0; k < size; k++) sum += slope[column * size + k] * local[row + k];
          across[row + column] = sum * scale1;
        }
      }
      for (let tap = this.taps[cell]; tap; tap = tap.next) {
        const row = <i32>tap.row * size;
        const column = <i32>tap.column;
        let down: f64 = 0;
        let downTwice: f64 = 0;
        let acrossTwice: f64 = 0;
        let mixed: f64 = 0;
        for (let k = 0; k < size; k++) {
          const value = local[k * size + column];
          down += slope[row + k] * value;
          downTwice += curvature[row + k] * value;
          mixed += slope[row + k] * across[k * size + column];
          acrossTwice += slope[column * size + k] * across[row + k];
        }
        const own = terms.from(tap.node * TERMS);
        own[0] += tap.below0 * down * scale0;
        own[1] += tap.above0 * down * scale0;
        own[2] += tap.below1 * across[row + column];
        own[3] += tap.above1 * across[row + column];
        own[4] += tap.weight * downTwice * scale0 * scale0;
        own[5] += tap.weight * acrossTwice * scale1;
        own[6] += tap.weight * mixed * scale0;
      }
    }
    for (let node = 0; node < this.count; node++) terms[node * TERMS + 7] = values[node];
  }
}
