// Reads a piecewise polynomial from the values at its nodes: cell by cell, as powers, or as derivatives.
import { multiply } from "../algebra";
import { create, Doubles } from "../memory";
import { Basis } from "./basis";
import { dot } from "./dense";
import { Layout } from "./layout";
import { Mesh } from "./mesh";

/**
 * Derivatives at a node, in the unit square: from below and from above along the first axis (0, 1) and the second
 * (2, 3), then the second derivative along each (4, 5) and across (6). The last entry is for the value itself.
 */
export const TERMS = 8;

@final
@unmanaged
export class Grid extends Layout {
  static on(mesh: Mesh, basis: Basis): Grid {
    const grid = create<Grid>();
    grid.layOut(mesh, basis);
    return grid;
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
