// The paper's monotone sweep (its Algorithm 3), two grid points at a time.
//
// The problem is symmetric, so a regime's row holds half the grid:
//   | mirror of a point | the `inner` points from the centre outward | the limit, where u = 1 | padding |
import { addScaled, Pair } from "./algebra";
import { Doubles, setStackTop, slice, stackTop } from "./memory";

// V8 rebuilds a vector constant at every use, which takes several instructions; a load takes one.
// Adding the distance from sqrt(1/2) up to 1 carries into the exponent just when the mantissa would pass sqrt(2).
const BITS = memory.data<i64>([0x95f6200000000, 0xfffffffffffff, 0x3fe6a09e00000000, 0x4330000000000000]);
const NUMBERS = memory.data<f64>([4503599627371519, Math.LN2, 1]);
const SERIES = memory.data<f64>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15]);
/** Below this s^2, the third term of the series is lost in rounding. */
const SMALL_SQUARE: f64 = 1e-6;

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
    const first = Pair.addProduct(v128.load64_splat(SERIES), v128.load64_splat(SERIES, 8), s2);
    const second = Pair.addProduct(v128.load64_splat(SERIES, 16), v128.load64_splat(SERIES, 24), s2);
    const third = Pair.addProduct(v128.load64_splat(SERIES, 32), v128.load64_splat(SERIES, 40), s2);
    const fourth = Pair.addProduct(v128.load64_splat(SERIES, 48), v128.load64_splat(SERIES, 56), s2);
    const sum = Pair.addProduct(
      Pair.addProduct(first, second, s4),
      Pair.addProduct(third, fourth, s4),
      f64x2.mul(s4, s4),
    );
    v128.store(logs.address(k), Pair.addProduct(f64x2.mul(exponent, v128.load64_splat(NUMBERS, 8)), sum, s));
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
  const lastPair = <usize>(inner - 2) * 8;
  const two = v128.load64_splat(SERIES);
  const twoThirds = v128.load64_splat(SERIES, 8);
  const folded = slice<f64>(stride);
  let current = u;
  let next = slice<f64>(count);
  let currentLogs = slice<f64>(count);
  let nextLogs = slice<f64>(count);
  next.copyFrom(u, count);
  takeLogs(current, currentLogs, count);
  for (let pass = 1; pass <= passes; pass++) {
    let largest = f64x2.splat(0);
    for (let regime = 0; regime < regimes; regime++) {
      const row = regime * stride;
      const weights = coupling.from(regime * regimes);
      // The hot loop couples one other regime; any more are folded into its base.
      const partner = (regime + 1) % regimes;
      let rates = base.from(row);
      if (regimes > 2) {
        folded.copyFrom(rates, stride);
        rates = folded;
        for (let other = 0; other < regimes; other++) {
          if (other !== regime && other !== partner)
            addScaled(rates.from(1), currentLogs.from(other * stride + 1), weights[other], inner);
        }
      }
      const pulls = f64x2.splat(pull[regime]);
      const onOwn = f64x2.splat(weights[regime]);
      const onPartner = f64x2.splat(regimes > 1 ? weights[partner] : 0);
      const values = current.address(row);
      const newValues = next.address(row);
      const ownLogs = currentLogs.address(row);
      const partnerLogs = currentLogs.address(partner * stride);
      const newLogs = nextLogs.address(row);
      // With an odd count, the last pair repeats a point.
      for (let at: usize = 0; ; at = min(at + 16, lastPair)) {
        const log = v128.load(ownLogs + at, 8);
        const rate = Pair.addProduct(
          Pair.addProduct(v128.load(rates.address(0) + at, 8), onOwn, log),
          onPartner,
          v128.load(partnerLogs + at, 8),
        );
        const before = v128.load(values + at, 8);
        const beside = f64x2.add(v128.load(values + at), v128.load(values + at, 16));
        const after = Pair.addProduct(f64x2.mul(pulls, beside), rate, before);
        v128.store(newValues + at, after, 8);

        // Most passes move u so little that two terms of the series carry its logarithm along.
        const s = f64x2.div(f64x2.sub(after, before), f64x2.add(after, before));
        const s2 = f64x2.mul(s, s);
        v128.store(newLogs + at, Pair.addProduct(log, Pair.addProduct(two, twoThirds, s2), s), 8);
        largest = f64x2.pmax(largest, s2);
        if (at === lastPair) break;
      }
      next[row] = next[row + mirrored];
    }
    // Taking them afresh now and then also keeps rounding from adding up.
    if (v128.any_true(f64x2.gt(largest, f64x2.splat(SMALL_SQUARE))) || pass % 64 === 0) takeLogs(next, nextLogs, count);
    const done = next;
    const doneLogs = nextLogs;
    next = current;
    nextLogs = currentLogs;
    current = done;
    currentLogs = doneLogs;
  }
  u.copyFrom(current, count);
  logs.copyFrom(currentLogs, count);
  earlierLogs.copyFrom(nextLogs, count);
  setStackTop(mark);
}
