import { ln } from "../logarithm";
import { create } from "../memory";
import { Packet } from "../packet";
import { Piecewise } from "./piecewise";

export enum CurveType {
  Quadratic = 0,
  Power = 1,
  Linear = 2,
  Exponential = 3,
  LogCosh = 4,
  Piecewise = 5,
}

/** ln cosh x for x >= 0, with no overflow when large and no cancellation when small. */
function logCosh(x: f64): f64 {
  if (x > 20) return x - Math.LN2;
  const grown = Math.expm1(x);
  return Math.log1p((grown * grown) / (2 * (grown + 1)));
}

/** A holding cost as a function of one number. */
@final
@unmanaged
export class CostCurve {
  type: CurveType;
  weight: f64;
  /** The exponent, the rate, or for a linear cost the backlog cost beside the excess `weight`. */
  shape: f64;
  target: f64;
  pieces: Piecewise;

  static read(packet: Packet): CostCurve {
    const curve = create<CostCurve>();
    curve.type = packet.integer();
    if (curve.type === CurveType.Piecewise) {
      curve.pieces = Piecewise.read(packet);
    } else {
      curve.weight = packet.number();
      curve.shape = packet.number();
      curve.target = packet.number();
    }
    return curve;
  }

  @inline
  at(stock: f64): f64 {
    const gap = stock - this.target;
    return this.type === CurveType.Quadratic ? this.weight * gap * gap : this.shapedAt(stock);
  }

  private shapedAt(stock: f64): f64 {
    const gap = stock - this.target;
    switch (this.type) {
      case CurveType.Power:
        // Math.pow would add a 4 KB table to the kernel.
        return this.weight * Math.exp(this.shape * ln(abs(gap)));
      case CurveType.Linear:
        return gap > 0 ? this.weight * gap : -this.shape * gap;
      case CurveType.Exponential:
        return this.weight * Math.expm1(this.shape * abs(gap));
      case CurveType.LogCosh:
        return this.weight * logCosh(this.shape * abs(gap));
      default:
        return this.pieces.at(0, stock);
    }
  }
}
