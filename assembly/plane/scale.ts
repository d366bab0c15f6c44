import { create, Doubles, Slice, slice, zeros } from "../memory";
import { Level } from "./level";

/** Points along each axis at which the usual size of the value is sampled. */
const SAMPLES = 9;

function headroom(usual: f64, size: f64): f64 {
  return 4 * usual + 40 * max(size - usual, 0);
}

/**
 * What an error is measured against. The tolerance is a share of the largest value, but a steep cost at the limit
 * would make that allow anything inside, so the size used at a point is at most a few times the value's median size,
 * or a few dozen times its size there.
 */
@final
@unmanaged
export class Scale {
  largest: f64;
  usual: f64;
  /** The same two of the value's rise above each regime's `floors`. */
  private widest: f64;
  private usualRise: f64;
  private floors: Doubles;
  private samples: Slice<i32>;
  private sizes: Doubles;
  private level: Level;

  static of(level: Level): Scale {
    const scale = create<Scale>();
    const chart = level.task.chart;
    const basis = level.grid.basis;
    scale.level = level;
    scale.floors = zeros(level.regimes);
    scale.sizes = zeros(SAMPLES * SAMPLES);
    scale.samples = slice<i32>(SAMPLES * SAMPLES);
    for (let k = 0; k < SAMPLES * SAMPLES; k++) {
      const down = (<f64>(k / SAMPLES) + 0.5) / SAMPLES;
      const across = (<f64>(k % SAMPLES) + 0.5) / SAMPLES;
      const first = chart.position(0, chart.polar ? sqrt(down) : 2 * down - 1);
      const second = chart.position(1, chart.polar ? across : 2 * across - 1);
      const cell = level.grid.mesh.root.find(first, second, 0);
      const row = <i32>(cell.shareOf(0, first) * <f64>basis.degree + 0.5);
      const column = <i32>(cell.shareOf(1, second) * <f64>basis.degree + 0.5);
      scale.samples[k] = level.grid.nodeAt(cell.first, row * basis.size + column);
    }
    return scale;
  }

  /** Whether an exit cost that the value really reaches dwarfs the value inside. */
  get isSteep(): bool {
    return this.level.task.problem.exitCost > 0 && this.largest > 3 * this.usual;
  }

  /** A node near the middle of the limit. */
  get middle(): i32 {
    return this.samples[this.level.grid.mesh.polar ? 0 : (SAMPLES * SAMPLES) >> 1];
  }

  update(): void {
    const level = this.level;
    this.largest = 1e-290;
    this.widest = 0;
    for (let regime = 0; regime < level.regimes; regime++) {
      const values = level.values.from(regime * level.count);
      let lowest = values[0];
      let highest = values[0];
      for (let node = 1; node < level.count; node++) {
        if (values[node] < lowest) lowest = values[node];
        if (values[node] > highest) highest = values[node];
      }
      this.floors[regime] = lowest;
      this.largest = max(this.largest, max(highest, -lowest));
      this.widest = max(this.widest, highest - lowest);
    }
    this.usual = max(this.median(0), 1e-13 * this.largest);
    this.usualRise = this.median(1);
  }

  private median(floorShare: f64): f64 {
    const level = this.level;
    const sizes = this.sizes;
    for (let sample = 0; sample < SAMPLES * SAMPLES; sample++) {
      let size: f64 = 0;
      for (let regime = 0; regime < level.regimes; regime++) {
        size = max(
          size,
          abs(level.values[regime * level.count + this.samples[sample]] - floorShare * this.floors[regime]),
        );
      }
      let k = sample;
      for (; k > 0 && sizes[k - 1] > size; k--) sizes[k] = sizes[k - 1];
      sizes[k] = size;
    }
    return sizes[(SAMPLES * SAMPLES) >> 1];
  }

  /** For an error in the value. */
  ofValue(value: f64): f64 {
    return min(this.largest, headroom(this.usual, abs(value)));
  }

  /** For an error in its shape, which sets production however large a constant a small discount adds. */
  ofShape(regime: i32, value: f64): f64 {
    const size = this.ofValue(value);
    const rise = min(2 * this.widest, 2 * headroom(this.usualRise, value - this.floors[regime]));
    return max(1e-8 * size, min(size, rise));
  }
}
