// Relative value iteration with Anderson acceleration.
import { addScaled, dot } from "../induction/vectors";
import { create, Doubles, slice, zeros } from "../memory";

/** Keeps the least squares solvable when the remembered steps are nearly dependent. */
const RIDGE = 1e-10;
/** Accelerated steps that may pass without a new best, before plain ones take over for a while. */
const PATIENCE = 30;
/** The share of a unit's cost that `scale` stands for. Rounding, a worst case, is judged against the whole of it. */
export const NEAR_ZERO = 1e-3;

/**
 * The caller writes the Bellman operator's result for `point` to `image`, and calls `advance`. The average cost lies
 * between the least and the largest difference of the two, wherever `point` came from, give or take their rounding.
 */
@final
@unmanaged
export class ValueIteration {
  point: Doubles;
  image: Doubles;
  /** The average cost per period, or NaN if the steps ran out first. */
  gain: f64;
  steps: i32;
  private size: i32;
  private mostSteps: i32;
  /** The bounds on the gain must come within this share of it, or of `scale` if that is larger. */
  private tolerance: f64;
  private scale: f64;
  /** How many earlier steps are combined, and how many have been taken since the last restart. */
  private depth: i32;
  private taken: i32;
  /** The changes in residual and in image over each remembered step, and the products of the former. */
  private residualSteps: Doubles;
  private imageSteps: Doubles;
  private gram: Doubles;
  private projections: Doubles;
  private factors: Doubles;
  private best: Doubles;
  /** The distance between the bounds, now and at `best`. */
  private span: f64;
  /** Only differences of values matter, so an extrapolation can add a constant that drowns them. */
  private hasDrifted: bool;
  private bestSpan: f64;
  private stalled: i32;
  private plainSteps: i32;

  static open(point: Doubles, size: i32, depth: i32, tolerance: f64, scale: f64, mostSteps: f64): ValueIteration {
    const iteration = create<ValueIteration>();
    iteration.point = point;
    iteration.size = size;
    iteration.depth = depth;
    iteration.tolerance = tolerance;
    iteration.scale = scale;
    iteration.mostSteps = <i32>min(mostSteps, 1e6);
    iteration.image = zeros(size);
    iteration.best = slice<f64>(size);
    iteration.residualSteps = slice<f64>(size * (depth + 1));
    iteration.imageSteps = slice<f64>(size * (depth + 1));
    iteration.gram = zeros((depth + 1) * (depth + 1));
    iteration.factors = zeros((depth + 1) * (depth + 2));
    iteration.projections = zeros(depth + 1);
    iteration.bestSpan = Infinity;
    return iteration;
  }

  /** Returns whether another step is needed, and if so moves `point`. */
  advance(): bool {
    if (this.isOver()) return false;
    this.move();
    return true;
  }

  /** Forgets the earlier steps, after the caller has moved `point` itself. */
  restart(): void {
    this.taken = this.plainSteps = 0;
    this.bestSpan = Infinity;
  }

  /** Counts the step, and says whether the bounds have met or the steps have run out. */
  isOver(): bool {
    const size = this.size;
    const point = this.point;
    const image = this.image;
    // The slot after the newest step holds the latest residual and image, until the next ones turn them into a step.
    const slot = this.taken % (this.depth + 1);
    const residual = this.residualSteps.from(slot * size);
    let low: f64 = Infinity;
    let high: f64 = -Infinity;
    let total: f64 = 0;
    let largest: f64 = 0;
    for (let k = 0; k < size; k++) {
      const gap = image[k] - point[k];
      residual[k] = gap;
      if (gap < low) low = gap;
      if (gap > high) high = gap;
      if (abs(point[k]) > largest) largest = abs(point[k]);
      total += gap;
    }
    // An extrapolation can make the values so large that a period's cost is rounded away, and every gap is then 0.
    const rounding = f64.EPSILON * largest;
    const isSharp = rounding <= this.tolerance * max(abs(low), this.scale / NEAR_ZERO);
    const span = isFinite(total) ? high - low + (isSharp ? 0 : rounding) : Infinity;
    const isDone = span <= this.tolerance * max(abs(low), this.scale);
    this.gain = isDone ? 0.5 * (low + high) : NaN;
    this.span = span;
    this.hasDrifted = !isSharp && abs(point[size >> 1]) > 0.5 * largest;
    const mean = total / <f64>size;
    for (let k = 0; k < size; k++) residual[k] -= mean;
    return ++this.steps >= this.mostSteps || isDone;
  }

  move(): void {
    const size = this.size;
    const point = this.point;
    const span = this.span;
    const slot = this.taken % (this.depth + 1);
    const residual = this.residualSteps.from(slot * size);
    if (this.hasDrifted) {
      const middle = point[size >> 1];
      for (let k = 0; k < size; k++) point[k] -= middle;
      this.restart();
      return;
    }
    if (span < this.bestSpan || this.plainSteps > 0) {
      this.bestSpan = span;
      this.best.copyFrom(point, size);
      this.stalled = 0;
    } else if (++this.stalled > PATIENCE || span === Infinity) {
      point.copyFrom(this.best, size);
      this.plainSteps = this.steps / 2 + 1;
      this.taken = 0;
      return;
    }
    if (this.plainSteps > 0) {
      // A shortened step never widens the bounds, and closes them even if the best policy runs in a fixed cycle.
      this.plainSteps--;
      addScaled(residual, 0.7, size, point);
    } else {
      addScaled(residual, 1, size, point);
      this.imageSteps.from(slot * size).copyFrom(point, size);
      if (this.taken++ > 0) this.extrapolate(slot);
    }
  }

  /** Subtracts the combination of earlier steps that best cancels the residual. */
  private extrapolate(slot: i32): void {
    const size = this.size;
    const slots = this.depth + 1;
    const count = min(this.taken - 1, this.depth);
    const newest = (slot + slots - 1) % slots;
    const residual = this.residualSteps.from(slot * size);
    const step = this.residualSteps.from(newest * size);
    addScaled(residual, -1, size, step);
    addScaled(this.point, -1, size, this.imageSteps.from(newest * size));
    const gram = this.gram;
    const width = count + 1;
    const system = this.factors;
    for (let i = 0; i < count; i++) {
      const one = (newest + slots - i) % slots;
      const product = dot(step, this.residualSteps.from(one * size), size);
      gram[one * slots + newest] = gram[newest * slots + one] = product;
      this.projections[one] = i > 0 ? this.projections[one] - product : dot(step, residual, size);
    }
    for (let i = 0, one = newest; i < count; i++, one = one > 0 ? one - 1 : slots - 1) {
      for (let j = i, other = one; j < count; j++, other = other > 0 ? other - 1 : slots - 1) {
        system[i * width + j] = gram[one * slots + other] * (i === j ? 1 + RIDGE : 1);
      }
      system[i * width + count] = this.projections[one];
    }
    // Symmetric elimination, on the upper triangle.
    for (let i = 0; i < count; i++) {
      const row = system.from(i * width);
      row[i] = row[i] > 0 ? 1 / row[i] : 0;
      for (let j = i + 1; j < count; j++)
        addScaled(row.from(j), -row[j] * row[i], width - j, system.from(j * width + j));
    }
    for (let i = count - 1; i >= 0; i--) {
      const row = system.from(i * width);
      for (let j = i + 1; j < count; j++) row[count] -= row[j] * system[j * width + count];
      row[count] *= row[i];
      addScaled(this.imageSteps.from(((newest + slots - i) % slots) * size), -row[count], size, this.point);
    }
  }
}
