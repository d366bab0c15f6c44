// The paper's monotone sweep (its Algorithm 3), two grid points at a time.
//
// The problem is symmetric, so a regime's row holds half the grid:
//   | mirror of a point | the `inner` points from the centre outward | the limit, where u = 1 | padding |
import { Doubles, setStackTop, slice, stackTop } from "./memory";

class Lanes {
  /** The logarithm of positive normal numbers, to rounding: 2^e m, with ln m an odd series in (m - 1) / (m + 1). */
  @inline
  static log(x: v128): v128 {
    // Adding the distance from sqrt(1/2) up to 1 carries into the exponent just when m would pass sqrt(2).
    const shifted = i64x2.add(x, i64x2.splat(0x95f6200000000));
    const mantissa = i64x2.add(v128.and(shifted, i64x2.splat(0xfffffffffffff)), i64x2.splat(0x3fe6a09e00000000));
    // Placed under the bits of 2^52, the exponent field reads as a double.
    const biased = v128.or(i64x2.shr_u(shifted, 52), i64x2.splat(0x4330000000000000));
    const exponent = f64x2.sub(biased, f64x2.splat(4503599627371519));
    const s = f64x2.div(f64x2.sub(mantissa, f64x2.splat(1)), f64x2.add(mantissa, f64x2.splat(1)));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const low = Lanes.line(Lanes.pair(2, 2.0 / 3, s2), Lanes.pair(2.0 / 5, 2.0 / 7, s2), s4);
    const high = Lanes.line(Lanes.pair(2.0 / 9, 2.0 / 11, s2), Lanes.pair(2.0 / 13, 2.0 / 15, s2), s4);
    return Lanes.line(f64x2.mul(exponent, f64x2.splat(Math.LN2)), Lanes.line(low, high, f64x2.mul(s4, s4)), s);
  }

  @inline
  static line(offset: v128, slope: v128, x: v128): v128 {
    return f64x2.add(offset, f64x2.mul(slope, x));
  }

  @inline
  private static pair(offset: f64, slope: f64, x: v128): v128 {
    return Lanes.line(f64x2.splat(offset), f64x2.splat(slope), x);
  }
}

/**
 * Makes `passes` passes of  u = pull_i (left + right) + u (base + sum of coupling_ij ln u_j).
 * `u` and `base` have a row of `stride` (even) entries per regime. Leaves the logarithms of the last two iterates in
 * `logs` and `earlierLogs`.
 */
export function picardSweep(
  regimes: i32,
  stride: i32,
  inner: i32,
  mirrored: i32,
  pull: Doubles,
  base: Doubles,
  coupling: Doubles,
  passes: i32,
  u: Doubles,
  logs: Doubles,
  earlierLogs: Doubles,
): void {
  const mark = stackTop();
  const count = regimes * stride;
  const rowBytes = <usize>stride * 8;
  let current = u;
  let next = slice<f64>(count);
  next.copyFrom(u, count);
  for (let pass = 0; ; pass++) {
    for (let k = 1; k < count - 1; k += 2) v128.store(logs.address(k), Lanes.log(v128.load(current.address(k))));
    if (pass === passes) break;
    if (pass === passes - 1) earlierLogs.copyFrom(logs, count);
    for (let regime = 0; regime < regimes; regime++) {
      const pulls = f64x2.splat(pull[regime]);
      const weights = coupling.from(regime * regimes);
      const first = f64x2.splat(weights[0]);
      const second = f64x2.splat(regimes > 1 ? weights[1] : 0);
      const secondRow = regimes > 1 ? rowBytes : 0;
      const row = regime * stride;
      for (let k = 1; k <= inner; k += 2) {
        const at = logs.address(k);
        let rate = Lanes.line(
          Lanes.line(v128.load(base.address(row + k)), first, v128.load(at)),
          second,
          v128.load(at + secondRow),
        );
        for (let other = 2; other < regimes; other++) {
          rate = Lanes.line(rate, v128.load64_splat(weights.address(other)), v128.load(at + <usize>other * rowBytes));
        }
        const left = current.address(row + k - 1);
        const beside = f64x2.mul(pulls, f64x2.add(v128.load(left), v128.load(left, 16)));
        v128.store(next.address(row + k), Lanes.line(beside, rate, v128.load(left, 8)));
      }
      next[row] = next[row + mirrored];
      next[row + inner + 1] = 1;
    }
    const done = next;
    next = current;
    current = done;
  }
  u.copyFrom(current, count);
  setStackTop(mark);
}
