import { create, Doubles, slice } from "../memory";

/** A smaller probability than this is an error of rounding. */
const ROUNDING = 1e-12;

/**
 * A distribution of demand, held as the corners of a piecewise linear distribution function. Two corners at one value
 * make an atom, so the same table holds counts, continuous demand and mixtures of them.
 */
@final
@unmanaged
export class Distribution {
  mean: f64;
  variance: f64;
  size: i32;
  /** Never falling. */
  values: Doubles;
  /** The distribution function at each value: from 0 to 1, never falling. */
  below: Doubles;

  /** Room for `corners` calls of `add`, which `close` ends. */
  static open(corners: i32): Distribution {
    const table = create<Distribution>();
    table.values = slice<f64>(corners);
    table.below = slice<f64>(corners);
    return table;
  }

  static certain(value: f64): Distribution {
    const table = Distribution.open(2);
    table.add(value, 0);
    table.add(value, 1);
    return table.close();
  }

  @inline
  add(value: f64, below: f64): void {
    this.values[this.size] = value;
    this.below[this.size++] = below;
  }

  /** Works out the moments of the corners. */
  close(): Distribution {
    const values = this.values;
    const below = this.below;
    const centre = values[this.size >> 1];
    let first: f64 = 0;
    let second: f64 = 0;
    for (let k = 1; k < this.size; k++) {
      const low = values[k - 1] - centre;
      const high = values[k] - centre;
      const mass = below[k] - below[k - 1];
      first += mass * (low + high);
      second += mass * (low * low + low * high + high * high);
    }
    this.mean = max(0, centre + first / 2);
    this.variance = max(0, second / 3 - (first * first) / 4);
    return this;
  }

  /** Turns demand D into `shift + factor * D`, for a factor of 0 or more. */
  stretch(factor: f64, shift: f64): Distribution {
    for (let k = 0; k < this.size; k++) this.values[k] = shift + factor * this.values[k];
    this.mean = shift + factor * this.mean;
    this.variance *= factor * factor;
    return this;
  }

  /** A new distribution that is `other` with probability `share`, and otherwise this one. */
  mix(other: Distribution, share: f64): Distribution {
    const both = Distribution.open(this.size + other.size);
    let mine = 0;
    let theirs = 0;
    while (mine < this.size || theirs < other.size) {
      const isMine = theirs === other.size || (mine < this.size && this.values[mine] <= other.values[theirs]);
      const value = isMine ? this.values[mine] : other.values[theirs];
      const own = isMine ? this.below[mine++] : this.before(mine, value);
      const others = isMine ? other.before(theirs, value) : other.below[theirs++];
      both.add(value, min(1, max(own + share * (others - own), both.size > 0 ? both.below[both.size - 1] : 0)));
    }
    return both.close();
  }

  /** A new distribution on multiples of `lot`. Each amount is shared between its two neighbours, which keeps the mean. */
  inLots(lot: f64): Distribution {
    const most = <i32>ceil(this.values[this.size - 1] / lot);
    const losses = slice<f64>(most + 2);
    this.tabulateLoss(0, lot, most + 2, losses);
    const table = Distribution.open(2 * most + 2);
    let below: f64 = 0;
    for (let k = 0; k <= most; k++) {
      const next = 1 - (losses[k] - losses[k + 1]) / lot;
      if (next < below + ROUNDING && k < most) continue;
      table.add(<f64>k * lot, below);
      below = next;
      table.add(<f64>k * lot, below);
    }
    return table.close();
  }

  /** The distribution function at an `x` that lies between corners `next - 1` and `next`. */
  private before(next: i32, x: f64): f64 {
    if (next === 0 || next === this.size) return next === 0 ? 0 : 1;
    const low = this.values[next - 1];
    const start = this.below[next - 1];
    return x <= low ? start : start + ((this.below[next] - start) * (x - low)) / (this.values[next] - low);
  }

  /** P(D <= x). */
  cdf(x: f64): f64 {
    let next = 0;
    // A count's atom must not be missed for a rounding error in x.
    while (next < this.size && this.values[next] <= x + 1e-12 * abs(x)) next++;
    return this.before(next, x);
  }

  /** The least x with P(D <= x) >= probability. */
  quantile(probability: f64): f64 {
    let low = 0;
    let high = this.size - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.below[middle] < probability) low = middle;
      else high = middle;
    }
    const mass = this.below[high] - this.below[low];
    const share = mass > 0 ? (probability - this.below[low]) / mass : 0;
    return this.values[low] + share * (this.values[high] - this.values[low]);
  }

  /** The loss function E[(D - x)+] at x = start + k * step, for k below `count` and a step of 0 or more. */
  tabulateLoss(start: f64, step: f64, count: i32, losses: Doubles): void {
    const values = this.values;
    const below = this.below;
    let k = count - 1;
    let corner = this.size - 1;
    let x = start + <f64>k * step;
    for (; k >= 0 && x >= values[corner]; x = start + <f64>--k * step) losses[k] = 0;
    // The survival function is integrated from the right, so that the far tail keeps its digits.
    let loss: f64 = 0;
    for (; corner > 0 && k >= 0; corner--) {
      const high = values[corner];
      const low = values[corner - 1];
      const above = 1 - below[corner];
      const halfMass = 0.5 * (below[corner] - below[corner - 1]);
      if (x >= low) {
        const halfDensity = halfMass / (high - low);
        for (; k >= 0 && x >= low; x = start + <f64>--k * step) {
          losses[k] = loss + (high - x) * (above + halfDensity * (high - x));
        }
      }
      loss += (high - low) * (above + halfMass);
    }
    for (; k >= 0; x = start + <f64>--k * step) losses[k] = loss + (values[0] - x);
  }
}
