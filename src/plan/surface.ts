import * as v from "valibot";
import { fields } from "../check/schemas.js";
import type { PacketWriter } from "../kernel/frame.js";
import type { Problem } from "../model/problem.js";

/** The value of two coupled goods. */
export interface Surface {
  form: "plane";
}

export const surfaceSchema = fields({ form: v.literal("plane") });

/** Whether a saved surface has the sizes that the kernel will assume. */
export function surfaceFits(_surface: Surface, _problem: Problem): boolean {
  return false;
}

export function writeSurface(_packet: PacketWriter, _surface: Surface): void {}
