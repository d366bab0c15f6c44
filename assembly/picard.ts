// The paper's monotone sweep (its Algorithm 3), two grid points at a time.
//
// The problem is symmetric, so a regime's row holds half the grid:
//   | mirror of a point | the `inner` points from the centre outward | the limit, where u = 1 | padding |
import { Doubles, setStackTop, slice, stackTop } from "./memory";

// V8 rebuilds a vector constant at every use, which takes several instructions; a load takes one.
// Adding the distance from sqrt(1/2) up to 1 carries into the exponent just when the mantissa would pass sqrt(2).
const BITS = memory.data<i64>([0x95f6200000000, 0xfffffffffffff, 0x3fe6a09e00000000, 0x4330000000000000]);
const NUMBERS = memory.data<f64>([4503599627371519, Math.LN2, 1]);
const SERIES = memory.data<f64>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15]);

class Lanes {
  @inline
  static line(offset: v128, slope: v128, x: v128): v128 {
    return f64x2.add(offset, f64x2.mul(slope, x));
  }
}

/** Logarithms of positive normal numbers, to rounding: 2^e m, with ln m an odd series in (m - 1) / (m + 1). */
function takeLogs(values: Doubles, logs: Doubles, count: i32): void {
  for (let k = 1; k < count - 1; k += 2) {
    const shifted = i64x2.add(v128.load(values.address(k)), v128.load64_splat(BITS));
    const mantissa = i64x2.add(v128.and(shifted, v128.load64_splat(BITS, 8)), v128.load64_splat(BITS, 16));
    // Placed under the bits of 2^52, the exponent field reads as a double.
    const exponent = f64x2.sub(
      v128.or(i64x2.shr_u(shifted, 52), v128.load64_splat(BITS, 24)),
      v128.load64_splat(NUMBERS),
    );
    const one = v128.load64_splat(NUMBERS, 16);
    const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const first = Lanes.line(v128.load64_splat(SERIES), v128.load64_splat(SERIES, 8), s2);
    const second = Lanes.line(v128.load64_splat(SERIES, 16), v128.load64_splat(SERIES, 24), s2);
    const third = Lanes.line(v128.load64_splat(SERIES, 32), v128.load64_splat(SERIES, 40), s2);
    const fourth = Lanes.line(v128.load64_splat(SERIES, 48), v128.load64_splat(SERIES, 56), s2);
    const sum = Lanes.line(Lanes.line(first, second, s4), Lanes.line(third, fourth, s4), f64x2.mul(s4, s4));
    v128.store(logs.address(k), Lanes.line(f64x2.mul(exponent, v128.load64_splat(NUMBERS, 8)), sum, s));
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
    takeLogs(current, logs, count);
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
