// Finds a lane's cell where the vector lookup cannot: one that is not fitted yet, that must be subdivided, or that needs
// more digits than single precision has. What it finds never depends on what other paths have met.
import { allocate, create, Doubles } from "../memory";
import { Cell, cellBytes, cellStart, FITS, LINE_BYTES, lineCount, SMOOTH } from "./cell";
import { CellFit, FINE } from "./cell-fit";
import { Field } from "./fields";
import { Lane } from "./lane";
import { Run } from "./run";
import { roomOnDisc, Table } from "./table";

/** Subdivisions are a cache of this many nodes, which is emptied when it could overflow. */
const NODES = 4096;
const MOST_DEPTH = 64;

/** A box in a binary tree, or a quadtree in a plane. Its cell follows it in memory. */
@final
@unmanaged
class Node {
  children: v128;
  middle: v128;
  half: v128;
  /** Of a root: the table's cell that it subdivides. */
  owner: usize;
  flags: i32;
}
const NODE_HEADER = 64;

function middleOf(node: Node): Doubles {
  return changetype<Doubles>(changetype<usize>(node) + offsetof<Node>("middle"));
}

function halfOf(node: Node): Doubles {
  return changetype<Doubles>(changetype<usize>(node) + offsetof<Node>("half"));
}

/** Copies a node's cell, as functions of the position measured from `origin`. */
function copyCell(node: Node, table: Table, origin: Doubles, cell: Cell): void {
  const size = table.size;
  const middle = middleOf(node);
  const first = <f32>((origin[0] - middle[0]) / table.scale[0]);
  const second = size > 1 ? <f32>((origin[1] - middle[1]) / table.scale[1]) : 0;
  const source = changetype<usize>(node) + NODE_HEADER;
  for (let at = 0; at < cellBytes(size); at += 16) v128.store(changetype<usize>(cell) + at, v128.load(source + at));
  for (let line = 0; line < lineCount(size); line++)
    store<f32>(cell.term(size, line, 0), changetype<Cell>(source).at(size, line, first, second));
  cell.mark(node.flags & (FITS | SMOOTH), size);
}

@final
@unmanaged
export class Lookup {
  private fitter: CellFit;
  private nodes: usize;
  private nodeBytes: i32;
  private next: usize;
  /** Sends every lookup of a lane with its own origin here. */
  private blank: Cell;

  static create(run: Run): Lookup {
    const lookup = create<Lookup>();
    lookup.fitter = CellFit.create(run);
    lookup.nodeBytes = NODE_HEADER + cellBytes(min(run.setting.parts[0].dynamics.size, 2));
    lookup.nodes = allocate(<f64>(NODES * lookup.nodeBytes));
    lookup.next = lookup.nodes;
    lookup.blank = Cell.create();
    return lookup;
  }

  private newNode(): Node {
    const node = changetype<Node>(this.next);
    this.next += this.nodeBytes;
    node.children = i32x4.splat(0);
    node.owner = 0;
    return node;
  }

  private fit(table: Table, node: Node): void {
    node.flags = this.fitter.fit(
      table,
      middleOf(node),
      halfOf(node),
      changetype<Cell>(changetype<usize>(node) + NODE_HEADER),
    );
  }

  /** The root of the tree for one of the table's cells. The cell itself is filled in if the root fits. */
  private rootOf(table: Table, cell: Cell, first: f32, second: f32): Node {
    const root = <usize>cell.flags;
    if (root && root < this.next && changetype<Node>(root).owner === changetype<usize>(cell))
      return changetype<Node>(root);
    if (this.next > this.nodes + (NODES - MOST_DEPTH) * this.nodeBytes) this.next = this.nodes;
    const dynamics = table.part.dynamics;
    const node = this.newNode();
    for (let k = 0; k < dynamics.size; k++) {
      const index = table.index(k, k ? second : first, table.size);
      const rank = index ^ (index >> 31);
      const scale = index < 0 ? -table.scale[k] : table.scale[k];
      const inner = table.origin[k] + scale * cellStart(rank, dynamics.size);
      const outer = table.origin[k] + scale * cellStart(rank + 1, dynamics.size);
      // What lies beyond the limit is cut off, and a cell wholly beyond it takes a sliver from within.
      const sliver = 0.01 * abs(outer - inner);
      const low = max(dynamics.lower[k], min(min(inner, outer), dynamics.upper[k] - sliver));
      const high = min(dynamics.upper[k], max(max(inner, outer), dynamics.lower[k] + sliver));
      middleOf(node)[k] = 0.5 * (low + high);
      halfOf(node)[k] = 0.5 * (high - low);
    }
    this.fit(table, node);
    node.owner = changetype<usize>(cell);
    cell.flags = changetype<i32>(node);
    if ((node.flags & (FITS | FINE)) === FITS) copyCell(node, table, table.origin, cell);
    return node;
  }

  /** The first node under `node` that holds `state` and fits. */
  private descend(table: Table, node: Node, state: Doubles): Node {
    const size = table.size;
    while (!(node.flags & FITS)) {
      let corner = 0;
      for (let k = 0; k < size; k++) corner |= i32(state[k] > middleOf(node)[k]) << k;
      const link = changetype<usize>(node) + 4 * corner;
      if (!load<usize>(link)) {
        const child = this.newNode();
        child.half = f64x2.mul(node.half, f64x2.splat(0.5));
        for (let k = 0; k < size; k++)
          middleOf(child)[k] = middleOf(node)[k] + ((corner >> k) & 1 ? halfOf(child)[k] : -halfOf(child)[k]);
        this.fit(table, child);
        store<Node>(link, child);
      }
      node = load<Node>(link);
    }
    return node;
  }

  /** A line's cell in its table, which is fitted unless it must be subdivided. */
  @inline
  cellAt(table: Table, position: f32): Cell {
    const cell = changetype<Cell>(table.cells + table.index(0, position, 1) * LINE_BYTES);
    if (!(cell.flags & FITS)) this.rootOf(table, cell, position, position);
    return cell;
  }

  /** Finds the cell of a lane's guess, which the vector lookup missed. */
  land(lane: Lane): void {
    const table = lane.table;
    const column = lane.column;
    // Another path might have filled the table's cell already, so in that case the lane must be left as it is.
    if (lane.origin === table.origin) {
      const cell = lane.quad.cell(lane.index);
      this.rootOf(table, cell, column[Field.Guess], column.axis(table.size - 1)[Field.Guess]);
      if (cell.flags & FITS) return;
    }
    lane.readState(Field.Guess);
    this.settle(lane, Field.Guess);
  }

  /** Finds the cell of `lane.state`, and writes that state to `field`, from an origin that leaves it enough digits. */
  private settle(lane: Lane, field: Field): Cell {
    const table = lane.table;
    const column = lane.column;
    const size = table.size;
    let address = table.cells;
    for (let k = 0; k < size; k++) {
      const position = <f32>((lane.state[k] - table.origin[k]) * table.inverseScale[k]);
      address += table.index(k, position, size) * reinterpret<i32>(table.field(k, Field.Pitch));
      column.axis(k)[field] = position;
    }
    let cell = changetype<Cell>(address);
    if (lane.origin !== table.origin) lane.copyTable();
    if (!(cell.flags & FITS)) cell = this.refine(lane, field, cell);
    column.setAddress(Field.Cell, cell);
    return cell;
  }

  private refine(lane: Lane, field: Field, cell: Cell): Cell {
    const table = lane.table;
    const dynamics = table.part.dynamics;
    if (this.next > this.nodes + (NODES - MOST_DEPTH) * this.nodeBytes) this.next = this.nodes;
    const root = this.rootOf(table, cell, lane.column[field], lane.column.axis(dynamics.size - 1)[field]);
    if (cell.flags & FITS) return cell;
    const node = this.descend(table, root, lane.state);
    if (node.flags & FINE) {
      lane.origin = lane.ownOrigin;
      for (let k = 0; k < dynamics.size; k++) {
        const axis = lane.column.axis(k);
        const state = lane.state[k];
        lane.origin[k] = state;
        axis[Field.Offset] = axis[field];
        axis[field] = 0;
        axis[Field.Pitch] = 0;
        axis[Field.Lower] = <f32>((dynamics.lower[k] - state) / table.scale[k]);
        axis[Field.Upper] = <f32>((dynamics.upper[k] - state) / table.scale[k]);
      }
      lane.column[Field.Room] = roomOnDisc(table, lane.origin);
      lane.column.setAddress(Field.Cells, this.blank);
    }
    copyCell(node, table, lane.origin, lane.ownCell);
    return lane.ownCell;
  }

  /** Sets a lane to step from `lane.state`. */
  place(lane: Lane): void {
    const cell = this.settle(lane, Field.Position);
    const column = lane.column;
    const size = lane.size;
    const first = column[Field.Position];
    const second = column.axis(size - 1)[Field.Position];
    let production: f32 = 0;
    for (let k = 0; k < size; k++) {
      const axis = column.axis(k);
      const drift = cell.at(size, k, first, second);
      const offTarget = drift + axis[Field.DriftOffset];
      axis[Field.Drift] = drift;
      production += axis[Field.Weight] * offTarget * offTarget;
    }
    column[Field.ProductionRate] = production;
    column[Field.HoldingRate] = cell.at(size, size, first, second);
  }
}
