// Measures each element's error from the equation's residual, and lays a new mesh that spreads it evenly.
import { allocate, Doubles, slice } from "../memory";
import { Basis, PROBES } from "./basis";
import { Breaks } from "./breaks";
import { Element } from "./element";
import { Equation } from "./equation";
import { Mesh } from "./mesh";
import { Scales } from "./scales";

/** The slope may be this many times less accurate than the value. */
const SLOPE_ALLOWANCE: f64 = 300;
/** The share of the allowed error that a new mesh aims at. */
const AIM: f64 = 0.4;
const MOST_SHRINKAGE: f64 = 0.2;
/** Widths grow by at most this much per unit of distance. */
const GRADING: f64 = 0.8;

/** Writes each element's error as a multiple of what is allowed, and returns the largest. */
export function measureErrors(equation: Equation, mesh: Mesh, scales: Scales, tolerance: f64, errors: Doubles): f64 {
  const regimes = mesh.regimes;
  const values = allocate(16 * <f64>regimes);
  const slopeTolerance = min(SLOPE_ALLOWANCE * tolerance, 3e-3);
  let worst: f64 = 0;
  for (let element = 0; element < mesh.elements; element++) {
    const width = mesh.width(element);
    const states = mesh.statesAt(element, PROBES);
    for (let regime = 0; regime < regimes; regime++) {
      v128.store(values + <usize>regime * 16, mesh.valuesAt(element, regime, PROBES));
    }
    let error: f64 = 0;
    for (let regime = 0; regime < regimes; regime++) {
      const terms = equation.terms[regime];
      const modes = mesh.slope(element, regime);
      const slopes = Basis.values(modes, PROBES);
      const production = equation.production(regime, slopes, states);
      const drift = terms.drift(production, states);
      let residuals = f64x2.mul(Basis.derivatives(modes, PROBES), f64x2.splat((2 * terms.diffusion) / width));
      residuals = f64x2.add(residuals, f64x2.add(f64x2.mul(drift, slopes), terms.productionCost(production)));
      residuals = f64x2.add(residuals, equation.holdingPair(terms, states));
      residuals = f64x2.add(residuals, Element.exchange(equation, regimes, regime, values));

      // A residual shaped like P4 moves the value by itself over this, whichever of the three terms dominates.
      const drag = f64x2.add(
        f64x2.mul(f64x2.abs(drift), f64x2.splat(16 / width)),
        f64x2.splat((170 * terms.diffusion) / (width * width) + terms.decay),
      );
      const misses = f64x2.div(f64x2.abs(residuals), drag);
      const miss = max(f64x2.extract_lane(misses, 0), f64x2.extract_lane(misses, 1));
      const shape = scales.shape(regime, mesh.value(element, regime) + 0.5 * width * modes[0]);
      const slopeSize = abs(modes[0]) + abs(modes[1]) + shape / equation.length;
      error = max(error, miss / min(tolerance * shape, (slopeTolerance * slopeSize * width) / 12));
    }
    if (mesh.layerWidths[element] < width) error = max(error, 2);
    errors[element] = error;
    if (width > 4 * equation.narrowest) worst = max(worst, error);
  }
  return worst;
}

/** The width wanted at each knot. No element grows by more than `growth`, nor beyond `widest`. */
export function wantedWidths(
  equation: Equation,
  mesh: Mesh,
  errors: Doubles,
  growth: f64,
  widest: f64,
  lowerWidth: f64,
  upperWidth: f64,
): Doubles {
  const widths = slice<f64>(mesh.elements + 1);
  widths[0] = lowerWidth;
  for (let element = 0; element < mesh.elements; element++) {
    const width = mesh.width(element);
    // The power 3/16 is near enough to one over the order, and is made of square roots.
    const eighth = sqrt(sqrt(sqrt(AIM / errors[element])));
    const wanted = min(width * min(eighth * sqrt(eighth), growth), min(mesh.layerWidths[element], widest));
    const bounded = max(wanted, max(MOST_SHRINKAGE * width, 2 * equation.narrowest));
    widths[element] = min(widths[element], bounded);
    widths[element + 1] = min(bounded, widths[element] + GRADING * width);
  }
  widths[mesh.elements] = min(widths[mesh.elements], upperWidth);
  for (let knot = mesh.elements - 1; knot >= 0; knot--) {
    widths[knot] = min(widths[knot], widths[knot + 1] + GRADING * mesh.width(knot));
  }
  return widths;
}

/** A mesh of the wanted widths, with the value of `old` on it; null if it would have more than `most` elements. */
export function remesh(old: Mesh, widths: Doubles, breaks: Breaks, most: i32): Mesh | null {
  // How many new elements fall before each old knot, rounded up to a whole number at every break.
  const counts = slice<f64>(old.elements + 1);
  counts[0] = 0;
  for (let element = 0, start = 0, next = 1; element < old.elements; element++) {
    const taper = widths[element + 1] / widths[element] - 1;
    counts[element + 1] =
      counts[element] + (old.width(element) / widths[element]) * (taper === 0 ? 1 : Math.log1p(taper) / taper);
    if (old.knots[element + 1] !== breaks.states[next]) continue;
    const before = counts[start];
    const needed = counts[element + 1] - before;
    const whole = max(Math.ceil(needed - 0.01), 1);
    for (start++; start <= element; start++) counts[start] = before + (counts[start] - before) * (whole / needed);
    counts[start] = before + whole;
    next++;
  }
  if (!(counts[old.elements] <= <f64>most)) return null;

  const mesh = Mesh.create(<i32>counts[old.elements], old.regimes);
  for (let knot = 0, element = 0; knot < mesh.elements; knot++) {
    while (counts[element + 1] <= <f64>knot) element++;
    const share = (<f64>knot - counts[element]) / (counts[element + 1] - counts[element]);
    // Within an old element, the new widths run evenly from the one wanted at its left to that at its right.
    const taper = widths[element + 1] / widths[element] - 1;
    const offset = taper === 0 ? share : Math.expm1(share * Math.log1p(taper)) / taper;
    mesh.knots[knot] = old.knots[element] + old.width(element) * offset;
  }
  mesh.knots[mesh.elements] = old.knots[old.elements];
  mesh.interpolate(old);
  return mesh;
}
