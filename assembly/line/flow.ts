// The policy that is best against the current slope, and where it makes layers that the mesh is too coarse for.
import { create, Doubles, slice } from "../memory";
import { Basis, HIGH, LOW } from "./basis";
import { Equation } from "./equation";
import { Mesh } from "./mesh";

/** The most that drift times width may exceed diffusion by, in a cell that holds a layer. */
const LAYER_PECLET: f64 = 8;

/** Per cell; the first two at its four Gauss points. */
@final
@unmanaged
export class Flow {
  drift: Doubles;
  runningCost: Doubles;
  /** The largest size of the drift. */
  speed: Doubles;
  /** The regime's own, or more in a layer that is not yet resolved. */
  diffusion: Doubles;

  static of(equation: Equation, mesh: Mesh): Flow {
    const cells = mesh.elements * mesh.regimes;
    const flow = create<Flow>();
    flow.drift = slice<f64>(4 * cells);
    flow.runningCost = slice<f64>(4 * cells);
    flow.speed = slice<f64>(cells);
    flow.diffusion = slice<f64>(cells);
    for (let element = 0, cell = 0; element < mesh.elements; element++) {
      mesh.layerWidths[element] = Infinity;
      for (let regime = 0; regime < mesh.regimes; regime++, cell++) {
        const low = flow.follow(equation, mesh, element, regime, LOW);
        const speeds = f64x2.pmax(low, flow.follow(equation, mesh, element, regime, HIGH));
        flow.speed[cell] = f64x2.extract_lane(f64x2.pmax(speeds, v128.shuffle<f64>(speeds, speeds, 1, 0)), 0);
        flow.diffusion[cell] = equation.terms[regime].diffusion;
      }
    }
    for (let regime = 0; regime < mesh.regimes; regime++) flow.findLayers(equation, mesh, regime);
    return flow;
  }

  /** Fills in a pair of Gauss points, and returns their speeds. */
  @inline
  private follow(equation: Equation, mesh: Mesh, element: i32, regime: i32, pair: usize): v128 {
    const terms = equation.terms[regime];
    const at = 4 * (element * mesh.regimes + regime);
    const states = mesh.statesAt(element, pair);
    const production = equation.production(regime, Basis.values(mesh.slope(element, regime), pair), states);
    const drift = terms.drift(production, states);
    const holding = v128.load(mesh.holding.address(at) + pair);
    v128.store(this.drift.address(at) + pair, drift);
    v128.store(this.runningCost.address(at) + pair, f64x2.add(holding, terms.productionCost(production)));
    return f64x2.abs(drift);
  }

  /**
   * The value has a layer wherever the drift parts, and at a limit that it points away from. Extra diffusion there
   * keeps the scheme monotone, so that the layer can travel an element per step; it vanishes once the layer is resolved.
   * Where the drift meets, stock spends its time: that needs resolving too, but extra diffusion would shift the value.
   */
  private findLayers(equation: Equation, mesh: Mesh, regime: i32): void {
    const last = mesh.elements - 1;
    // One bit per Gauss point that drifts upward, preceded by the bit of the point before. Past the ends, drift points out.
    let before = equation.terms[regime].spread > 0 ? 1 : 0;
    for (let element = 0; element <= last; element++) {
      const at = this.drift.address(4 * (element * mesh.regimes + regime));
      const zero = f64x2.splat(0);
      const upward =
        i64x2.bitmask(f64x2.gt(v128.load(at), zero)) | (i64x2.bitmask(f64x2.gt(v128.load(at, 16), zero)) << 2);
      const earlier = ((upward << 1) | before) & 15;
      before = upward >> 3;
      const parts = (upward & ~earlier) !== 0 || (element === last && before === 0);
      if (!parts && upward === earlier) continue;
      for (let near = max(element - 1, 0); near <= min(element + 1, last); near++) {
        const cell = near * mesh.regimes + regime;
        const diffusion = equation.terms[regime].diffusion;
        const needed = (this.speed[cell] * mesh.width(near)) / LAYER_PECLET;
        if (needed <= diffusion) continue;
        mesh.layerWidths[near] = min(mesh.layerWidths[near], (0.5 * mesh.width(near) * diffusion) / needed);
        if (parts) this.diffusion[cell] = needed;
      }
    }
  }
}
