// 4 by 4 blocks, stored by column. A column is two SIMD pairs: | row 0, row 1 | row 2, row 3 |.
import { Doubles } from "../memory";

export const COLUMN_BYTES: usize = 32;

export class Block {
  /** By cofactors, which needs no pivot search. */
  static invert(block: Doubles): void {
    const a0 = block[0];
    const a1 = block[1];
    const a2 = block[2];
    const a3 = block[3];
    const b0 = block[4];
    const b1 = block[5];
    const b2 = block[6];
    const b3 = block[7];
    const c0 = block[8];
    const c1 = block[9];
    const c2 = block[10];
    const c3 = block[11];
    const d0 = block[12];
    const d1 = block[13];
    const d2 = block[14];
    const d3 = block[15];
    // The 2 by 2 minors of the first two columns and of the last two.
    let ab01 = a0 * b1 - a1 * b0;
    let ab02 = a0 * b2 - a2 * b0;
    let ab03 = a0 * b3 - a3 * b0;
    let ab12 = a1 * b2 - a2 * b1;
    let ab13 = a1 * b3 - a3 * b1;
    let ab23 = a2 * b3 - a3 * b2;
    let cd01 = c0 * d1 - c1 * d0;
    let cd02 = c0 * d2 - c2 * d0;
    let cd03 = c0 * d3 - c3 * d0;
    let cd12 = c1 * d2 - c2 * d1;
    let cd13 = c1 * d3 - c3 * d1;
    let cd23 = c2 * d3 - c3 * d2;
    const scale = 1 / (ab01 * cd23 - ab02 * cd13 + ab03 * cd12 + (ab12 * cd03 - ab13 * cd02 + ab23 * cd01));
    ab01 *= scale;
    ab02 *= scale;
    ab03 *= scale;
    ab12 *= scale;
    ab13 *= scale;
    ab23 *= scale;
    cd01 *= scale;
    cd02 *= scale;
    cd03 *= scale;
    cd12 *= scale;
    cd13 *= scale;
    cd23 *= scale;
    block[0] = b1 * cd23 - b2 * cd13 + b3 * cd12;
    block[1] = a2 * cd13 - a1 * cd23 - a3 * cd12;
    block[2] = d1 * ab23 - d2 * ab13 + d3 * ab12;
    block[3] = c2 * ab13 - c1 * ab23 - c3 * ab12;
    block[4] = b2 * cd03 - b0 * cd23 - b3 * cd02;
    block[5] = a0 * cd23 - a2 * cd03 + a3 * cd02;
    block[6] = d2 * ab03 - d0 * ab23 - d3 * ab02;
    block[7] = c0 * ab23 - c2 * ab03 + c3 * ab02;
    block[8] = b0 * cd13 - b1 * cd03 + b3 * cd01;
    block[9] = a1 * cd03 - a0 * cd13 - a3 * cd01;
    block[10] = d0 * ab13 - d1 * ab03 + d3 * ab01;
    block[11] = c1 * ab03 - c0 * ab13 - c3 * ab01;
    block[12] = b1 * cd02 - b0 * cd12 - b2 * cd01;
    block[13] = a0 * cd12 - a1 * cd02 + a2 * cd01;
    block[14] = d1 * ab02 - d0 * ab12 - d2 * ab01;
    block[15] = c0 * ab12 - c1 * ab02 + c2 * ab01;
  }

  /** For each of `count` columns: target = block * source, or target -= block * source. They may be the same. */
  @inline
  static apply(block: usize, source: usize, target: usize, count: i32, subtract: bool): void {
    const low0 = v128.load(block);
    const high0 = v128.load(block, 16);
    const low1 = v128.load(block, 32);
    const high1 = v128.load(block, 48);
    const low2 = v128.load(block, 64);
    const high2 = v128.load(block, 80);
    const low3 = v128.load(block, 96);
    const high3 = v128.load(block, 112);
    for (let at: usize = 0, end = <usize>count * COLUMN_BYTES; at < end; at += COLUMN_BYTES) {
      const x0 = v128.load64_splat(source + at);
      const x1 = v128.load64_splat(source + at, 8);
      const x2 = v128.load64_splat(source + at, 16);
      const x3 = v128.load64_splat(source + at, 24);
      const low = Block.dot(low0, x0, low1, x1, low2, x2, low3, x3);
      const high = Block.dot(high0, x0, high1, x1, high2, x2, high3, x3);
      v128.store(target + at, subtract ? f64x2.sub(v128.load(target + at), low) : low);
      v128.store(target + at, subtract ? f64x2.sub(v128.load(target + at, 16), high) : high, 16);
    }
  }

  @inline
  private static dot(a0: v128, x0: v128, a1: v128, x1: v128, a2: v128, x2: v128, a3: v128, x3: v128): v128 {
    return f64x2.add(f64x2.add(f64x2.mul(a0, x0), f64x2.mul(a1, x1)), f64x2.add(f64x2.mul(a2, x2), f64x2.mul(a3, x3)));
  }
}
