// The unknowns of a continuous piecewise polynomial on a mesh. Every cell has a square of slots, one per pair of
// Lobatto points. Slots of neighbours that coincide are one node; a slot on the side of a longer neighbour is no
// node, and follows that side's polynomial.
import { allocate, create, Doubles, Slice, slice, zeros } from "../memory";
import { Basis } from "./basis";
import { Cell, Mesh } from "./mesh";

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

@unmanaged
export class Layout {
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
  protected across: Doubles;

  protected layOut(mesh: Mesh, basis: Basis): void {
    const area = basis.size * basis.size;
    this.mesh = mesh;
    this.basis = basis;
    this.area = area;
    this.nodes = slice<Node>(mesh.count * area);
    this.links = changetype<Slice<Link>>(zeros(mesh.count * area));
    this.taps = changetype<Slice<Tap>>(zeros(mesh.count));
    this.local = zeros(area);
    this.across = zeros(area);
    for (let slot = 0; slot < mesh.count * area; slot++) this.resolve(slot);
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
}
