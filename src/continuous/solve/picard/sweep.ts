import { picardModule } from "../../../../build/picard.js";
import { withKernel } from "../../../kernel/frame.js";
import { tabulate } from "../../arithmetic.js";
import { constantsOf, damping, fallbackK } from "./constants.js";
import type { PaperSystem } from "./system.js";

/** Lambda from the paper's K; but never less damping than a proved bound asks for. */
function safeDamping(system: PaperSystem): number[] {
  const { lambda, proved } = constantsOf(system);
  if (proved) return lambda;
  return damping(system, fallbackK(system)).map((safe, regime) => Math.min(safe, lambda[regime] as number));
}

/** The monotone iteration on an even grid, from u = 1. assembly/picard.ts draws the layout of a row. */
export class Sweep {
  readonly spacing: number;
  passes = 0;
  /** The last pass's largest change in z, and the largest z. */
  change = 0;
  largest = 0;
  readonly #inner: number;
  readonly #stride: number;
  readonly #pull: number[];
  readonly #base: Float64Array;
  readonly #coupling: number[];
  #u: Float64Array;
  #logs: Float64Array;

  constructor(
    readonly system: PaperSystem,
    readonly points: number,
  ) {
    const { radius, regimes } = system;
    const lambda = safeDamping(system);
    const spacing = (2 * radius) / (points - 1);
    const inner = Math.ceil(points / 2) - 1;
    const stride = 2 * Math.ceil((inner + 3) / 2);
    const pull = lambda.map((value) => 1 / (2 - value * spacing * spacing));
    const weights = pull.map((value) => value * spacing * spacing);
    this.#base = new Float64Array(regimes.length * stride);
    regimes.forEach(({ weight }, regime) => {
      for (let k = 1; k <= inner; k++) {
        const x = radius - (inner + 1 - k) * spacing;
        this.#base[regime * stride + k] = -(weights[regime] as number) * (weight * x * x + (lambda[regime] as number));
      }
    });
    this.#coupling = regimes.flatMap(({ own, others }, regime) =>
      others.map((b, other) => (weights[regime] as number) * (other === regime ? -own : b)),
    );
    this.spacing = spacing;
    this.#inner = inner;
    this.#stride = stride;
    this.#pull = pull;
    this.#u = new Float64Array(this.#base.length).fill(1);
    this.#logs = new Float64Array(this.#base.length);
  }

  advance(passes: number): void {
    const { regimes } = this.system;
    const count = this.#u.length;
    withKernel(picardModule, (frame) => {
      const [u, logs, earlier] = [frame.copyIn(this.#u), frame.allocate(count), frame.allocate(count)];
      const mirrored = 1 + (this.points % 2);
      frame.kernel.picardSweep(
        regimes.length,
        this.#stride,
        this.#inner,
        mirrored,
        this.#pull,
        this.#base,
        this.#coupling,
        passes,
        u,
        logs,
        earlier,
      );
      this.#u = frame.copyOut(u, count);
      this.#logs = frame.copyOut(logs, count);
      const { doubles } = frame;
      this.change = 0;
      this.largest = 0;
      regimes.forEach(({ layerValue }, regime) => {
        for (let k = regime * this.#stride + 1, last = k + this.#inner; k < last; k++) {
          const log = doubles[logs / 8 + k] as number;
          this.change = Math.max(this.change, layerValue * Math.abs(log - (doubles[earlier / 8 + k] as number)));
          this.largest = Math.max(this.largest, -layerValue * log);
        }
      });
    });
    this.passes += passes;
  }

  /** z at every grid point, from the lower limit to the upper. */
  values(regime: number): number[] {
    const layerValue = this.system.regimes[regime]?.layerValue as number;
    const limit = regime * this.#stride + this.#inner + 1;
    return tabulate(this.points, (point) => {
      const fromLimit = Math.min(point, this.points - 1 - point);
      return fromLimit === 0 ? 0 : -layerValue * (this.#logs[limit - fromLimit] as number);
    });
  }
}
