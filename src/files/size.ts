import { PlannerError } from "../errors.js";
import { say, THE_FILE } from "../messages.js";

export function checkSize(size: number, most: number, name: string, fix: string): void {
  if (size <= most) return;
  const limit = most < 2 ** 20 ? `${most / 2 ** 10} KB` : `${Math.round(most / 2 ** 20)} MB`;
  const subject = name === "history" ? THE_FILE : name;
  throw new PlannerError("too-large", name, say`${subject} is larger than ${limit}. ${fix}`);
}
