// Mirrors the readers in assembly/model/, field for field.
import type { CostCurve, Holding } from "../model/holding.js";
import type { Problem } from "../model/problem.js";
import type { Piecewise } from "../model/types.js";
import type { Frame, PacketWriter } from "./frame.js";

const SHAPES = { unbounded: 0, ball: 1, box: 2 };
const HOLDING_FORMS = { sum: 0, distance: 1, matrix: 2, grid: 3 };
const CURVE_TYPES = { quadratic: 0, power: 1, linear: 2, exponential: 3, logcosh: 4, piecewise: 5 };

export function writePiecewise(packet: PacketWriter, { knots, coefficients }: Piecewise): void {
  packet.list(knots);
  packet.number(coefficients[0]?.length ?? 0);
  packet.rows(coefficients);
}

function writeCurve(packet: PacketWriter, curve: CostCurve): void {
  packet.number(CURVE_TYPES[curve.type]);
  if (curve.type === "piecewise") {
    writePiecewise(packet, curve);
  } else {
    packet.number(curve.weight);
    packet.number(curve.shape);
    packet.number(curve.target);
  }
}

function writeHolding(packet: PacketWriter, holding: Holding): void {
  packet.number(HOLDING_FORMS[holding.form]);
  if (holding.form === "sum") {
    packet.number(holding.curves.length);
    for (const curve of holding.curves) writeCurve(packet, curve);
  } else if (holding.form === "grid") {
    packet.number(holding.values.length);
    packet.rows(holding.values);
  } else {
    packet.list(holding.target);
    if (holding.form === "distance") writeCurve(packet, holding.curve);
    else packet.rows(holding.weight);
  }
}

export function writeProblem(packet: PacketWriter, { goods, geometric, domain, switching, regimes }: Problem): void {
  packet.number(goods);
  packet.number(Number(geometric));
  packet.number(SHAPES[domain.shape]);
  packet.list(domain.lower);
  packet.list(domain.upper);
  packet.number(Number(domain.reflects));
  packet.number(domain.exitCost);
  packet.list(domain.shortageCost);
  packet.list(domain.overflowCost);
  packet.rows(switching);
  packet.number(regimes.length);
  for (const { discount, volatility, correlation, demand, production, holding } of regimes) {
    packet.number(discount);
    packet.list(volatility);
    packet.rows(correlation ?? []);
    packet.list(demand);
    packet.list(production.cost);
    packet.list(production.target);
    packet.list(production.min);
    packet.list(production.max);
    writeHolding(packet, holding);
  }
}

/** The pointer to the kernel's `Problem`. */
export function sendProblem(frame: Frame, problem: Problem): number {
  return frame.kernel.readProblem(frame.send((packet) => writeProblem(packet, problem)));
}
