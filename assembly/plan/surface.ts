import { create, Doubles } from "../memory";
import { Problem } from "../model/problem";
import { Packet } from "../packet";

/** The value of two coupled goods. Points are given as states: stocks, or their logs if geometric. */
@final
@unmanaged
export class Surface {
  static read(_packet: Packet, _problem: Problem): Surface {
    return create<Surface>();
  }

  value(_regime: i32, _first: f64, _second: f64): f64 {
    return unreachable();
  }

  gradient(_regime: i32, _first: f64, _second: f64, _slopes: Doubles): void {
    unreachable();
  }
}
