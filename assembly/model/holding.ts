import { create, Doubles, Slice, slice } from "../memory";
import { List, Packet } from "../packet";
import { CostCurve } from "./cost-curve";
import { CostGrid } from "./cost-grid";

export enum HoldingForm {
  /** A curve per good, summed. */
  Sum = 0,
  /** One curve of the distance from the target. */
  Distance = 1,
  /** A quadratic form around the target. */
  Matrix = 2,
  Grid = 3,
}

/** A regime's holding cost per unit of time. */
@final
@unmanaged
export class Holding {
  form: HoldingForm;
  goods: i32;
  /** 1 where every good shares a curve. */
  curveCount: i32;
  private curves: Slice<CostCurve>;
  target: List;
  weight: Doubles;
  grid: CostGrid;

  static read(packet: Packet, goods: i32, lower: List, upper: List): Holding {
    const holding = create<Holding>();
    const form = packet.integer();
    holding.form = form;
    holding.goods = goods;
    if (form === HoldingForm.Grid) holding.grid = CostGrid.read(packet, lower, upper);
    else if (form !== HoldingForm.Sum) holding.target = packet.list();
    if (form === HoldingForm.Matrix) holding.weight = packet.list().values;
    if (form === HoldingForm.Sum || form === HoldingForm.Distance) {
      holding.curveCount = form === HoldingForm.Sum ? packet.integer() : 1;
      holding.curves = slice<CostCurve>(holding.curveCount);
      for (let k = 0; k < holding.curveCount; k++) holding.curves[k] = CostCurve.read(packet);
    }
    return holding;
  }

  /** A good's curve in a sum, or the one curve of the distance. */
  @inline
  curve(good: i32): CostCurve {
    return this.curves[this.curveCount === 1 ? 0 : good];
  }

  at(stocks: Doubles): f64 {
    if (this.form === HoldingForm.Grid) return this.grid.at(stocks[0], stocks[1]);
    const goods = this.goods;
    let sum: f64 = 0;
    if (this.form === HoldingForm.Sum) {
      for (let good = 0; good < goods; good++) sum += this.curve(good).at(stocks[good]);
      return sum;
    }
    for (let good = 0; good < goods; good++) {
      const gap = stocks[good] - this.target.forGood(good);
      if (this.form === HoldingForm.Distance) {
        sum += gap * gap;
        continue;
      }
      for (let other = 0; other < goods; other++) {
        sum += gap * this.weight[good * goods + other] * (stocks[other] - this.target.forGood(other));
      }
    }
    return this.form === HoldingForm.Distance ? this.curve(0).at(sqrt(sum)) : sum;
  }
}
