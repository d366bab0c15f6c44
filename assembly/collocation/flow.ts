// The policy that is best against the current slope, and where it makes layers that the mesh is too coarse for.
import { Pair } from "../algebra";
import { create, Doubles, Slice, slice } from "../memory";
import { Basis, HIGH, LOW } from "./basis";
import { Equation } from "./equation";
import { Mesh } from "./mesh";

/** A cell is rough when its two top modes are this large beside its first two. */
const ROUGH: f64 = 0.3;
/** How much faster than their smooth neighbours rough cells may drift. */
const PACE: f64 = 2;

/** Per cell; the first two at its four Gauss points. */
@final
@unmanaged
export class Flow {
  drift: Doubles;
  /** The running cost, plus the drift times the slope. */
  hamiltonian: Doubles;
  /** The largest size of the drift. */
  speed: Doubles;
  /** The regime's own, or more in a layer that is not yet resolved. */
  diffusion: Doubles;

  /** The most that drift times width may exceed diffusion by, in a cell that holds a layer. */
  private peclet: f64;
  /** The largest factor by which diffusion was raised in a cell that can still be refined; else 0. */
  shortfall: f64;

  /** With `smearAll`, every cell is treated as a layer: only first-order accurate, but hard to upset. */
  static of(equation: Equation, mesh: Mesh, peclet: f64, smearAll: bool): Flow {
    const cells = mesh.elements * mesh.regimes;
    const flow = create<Flow>();
    flow.peclet = peclet;
    flow.drift = slice<f64>(4 * cells);
    flow.hamiltonian = slice<f64>(4 * cells);
    flow.speed = slice<f64>(cells);
    flow.diffusion = slice<f64>(cells);
    const rough = slice<bool>(mesh.elements);
    for (let element = 0; element < mesh.elements; element++) mesh.layerWidths[element] = Infinity;
    for (let regime = 0; regime < mesh.regimes; regime++) {
      if (flow.follow(equation, mesh, regime, 0, mesh.elements, Infinity) && !equation.policy)
        flow.restrain(equation, mesh, regime, rough);
      flow.findLayers(equation, mesh, regime);
      if (!equation.radial) flow.followDecay(equation, mesh, 0, regime);
      flow.followDecay(equation, mesh, mesh.elements - 1, regime);
      if (smearAll)
        for (let element = 0; element < mesh.elements; element++) flow.resolve(equation, mesh, element, regime, true);
    }
    return flow;
  }

  @inline
  private static isRough(equation: Equation, modes: Doubles, regime: i32, speed: f64): bool {
    const ripple = abs(modes[3]) + abs(modes[4]);
    return (
      ripple > ROUGH * (abs(modes[0]) + abs(modes[1])) && ripple * equation.terms[regime].response > ROUGH * 0.5 * speed
    );
  }

  /**
   * Fills in a regime's cells from element `first` up to `end`, with the best production held to within `fastest` of
   * demand. Returns whether any is too wide for its drift.
   */
  private follow(equation: Equation, mesh: Mesh, regime: i32, first: i32, end: i32, fastest: f64): bool {
    const terms = equation.terms[regime];
    const regimes = mesh.regimes;
    const diffusion = terms.diffusion;
    const isPlain = !equation.policy && terms.spread === 0;
    const least = f64x2.splat(max(terms.min, min(terms.demand - fastest, terms.max)));
    const most = f64x2.splat(min(terms.max, max(terms.demand + fastest, terms.min)));
    let widest = f64x2.splat(0);
    for (let element = first, cell = first * regimes + regime; element < end; element++, cell += regimes) {
      const modes = mesh.slope(element, regime);
      const lowSlopes = Basis.values(modes, LOW);
      const highSlopes = Basis.values(modes, HIGH);
      let low = terms.bestProduction(lowSlopes, least, most);
      let high = terms.bestProduction(highSlopes, least, most);
      let lowDrift = f64x2.sub(low, f64x2.splat(terms.demand));
      let highDrift = f64x2.sub(high, f64x2.splat(terms.demand));
      if (!isPlain) {
        const lowStates = mesh.statesAt(element, LOW);
        const highStates = mesh.statesAt(element, HIGH);
        if (equation.policy) {
          low = equation.givenProduction(regime, lowStates);
          high = equation.givenProduction(regime, highStates);
        }
        lowDrift = terms.drift(low, lowStates);
        highDrift = terms.drift(high, highStates);
      }
      const holding = mesh.holding.span(4 * cell, 4);
      const lowCost = f64x2.add(v128.load(holding), terms.productionCost(low));
      const highCost = f64x2.add(v128.load(holding, 16), terms.productionCost(high));
      const drifts = this.drift.span(4 * cell, 4);
      const hamiltonians = this.hamiltonian.span(4 * cell, 4);
      const speeds = f64x2.pmax(f64x2.abs(lowDrift), f64x2.abs(highDrift));
      v128.store(drifts, lowDrift);
      v128.store(drifts, highDrift, 16);
      v128.store(hamiltonians, Pair.addProduct(lowCost, lowDrift, lowSlopes));
      v128.store(hamiltonians, Pair.addProduct(highCost, highDrift, highSlopes), 16);
      this.speed[cell] = Pair.larger(speeds);
      this.diffusion[cell] = diffusion;
      widest = f64x2.pmax(widest, f64x2.mul(speeds, f64x2.splat(mesh.width(element))));
    }
    return Pair.larger(widest) > this.peclet * diffusion;
  }

  /**
   * A misplaced layer leaves a cliff in the value, and the best response to a cliff is absurdly fast. Any policy may
   * be tried, so a run of rough cells is held to the pace of the smooth cells beside it.
   */
  private restrain(equation: Equation, mesh: Mesh, regime: i32, rough: Slice<bool>): void {
    const regimes = mesh.regimes;
    const resolvable = this.peclet * equation.terms[regime].diffusion;
    let anyRough = false;
    for (let element = 0; element < mesh.elements; element++) {
      const speed = this.speed[element * regimes + regime];
      const isRough =
        speed * mesh.width(element) > resolvable && Flow.isRough(equation, mesh.slope(element, regime), regime, speed);
      rough[element] = isRough;
      if (isRough) anyRough = true;
    }
    for (let first = 0, after = 0; anyRough && first < mesh.elements; first = after + 1) {
      for (after = first; after < mesh.elements && rough[after]; ) after++;
      const below = first > 0 ? this.speed[(first - 1) * regimes + regime] : 0;
      const above = after < mesh.elements ? this.speed[after * regimes + regime] : 0;
      for (let element = first; element < after; element++) {
        const resolved = resolvable / mesh.width(element);
        this.follow(equation, mesh, regime, element, element + 1, max(PACE * max(below, above), 1.01 * resolved));
        this.resolve(equation, mesh, element, regime, true);
      }
    }
  }

  /** If the cell is too wide for its drift, asks for a narrower one, and meanwhile may add diffusion. */
  @inline
  private resolve(equation: Equation, mesh: Mesh, element: i32, regime: i32, smear: bool, beside: bool = false): void {
    const cell = element * mesh.regimes + regime;
    const diffusion = equation.terms[regime].diffusion;
    const needed = (this.speed[cell] * mesh.width(element)) / this.peclet;
    if (needed <= diffusion) return;
    // A cell that is only beside the layer will be clear of it once the layer's own cell is refined.
    const share = max((0.5 * diffusion) / needed, beside ? 0.75 : 0);
    mesh.layerWidths[element] = min(mesh.layerWidths[element], share * mesh.width(element));
    if (!smear) return;
    this.diffusion[cell] = needed;
    if (mesh.width(element) > 4 * equation.narrowest) this.shortfall = max(this.shortfall, needed / diffusion);
  }

  /**
   * The value has a layer wherever the drift parts, and at a limit that it points away from. Extra diffusion there
   * keeps the scheme monotone, so that the layer can travel an element per step; it vanishes once the layer is resolved.
   * Where the drift meets, or runs into a reflecting limit, stock spends its time: that needs resolving too, but extra
   * diffusion would shift the value.
   */
  private findLayers(equation: Equation, mesh: Mesh, regime: i32): void {
    const last = mesh.elements - 1;
    // One bit per Gauss point that drifts upward, preceded by the bit of the point before. Past the ends, drift points out.
    let before = equation.terms[regime].spread > 0 ? 1 : 0;
    const reflects = equation.problem.reflects;
    const pitch = <usize>mesh.regimes * 32;
    for (let element = 0, at = this.drift.address(4 * regime); element <= last; element++, at += pitch) {
      const zero = f64x2.splat(0);
      const upward =
        i64x2.bitmask(f64x2.gt(v128.load(at), zero)) | (i64x2.bitmask(f64x2.gt(v128.load(at, 16), zero)) << 2);
      const earlier = ((upward << 1) | before) & 15;
      before = upward >> 3;
      if (upward === earlier && <u32>(element - 1) < <u32>(last - 1)) continue;
      const parts = (upward & ~earlier) !== 0 || (element === last && before === 0);
      const piles = (element === 0 || element === last) && reflects;
      if (!parts && !piles && upward === earlier) continue;
      for (let near = max(element - 1, 0); near <= min(element + 1, last); near++) {
        this.resolve(equation, mesh, near, regime, parts, near !== element);
      }
    }
  }

  /** A limit treats all regimes alike, and fast switching or discounting undoes that within a short distance. */
  private followDecay(equation: Equation, mesh: Mesh, element: i32, regime: i32): void {
    const terms = equation.terms[regime];
    const reach = this.speed[element * mesh.regimes + regime] / terms.decay + sqrt(terms.diffusion / terms.decay);
    if (mesh.width(element) > 6 * reach) mesh.layerWidths[element] = min(mesh.layerWidths[element], 3 * reach);
  }
}
