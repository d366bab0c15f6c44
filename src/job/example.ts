// A generated catalogue for an invented maker of garden equipment, with an item for each kind of exception.
import alea from "seedrandom/lib/alea.js";
import { toCsv } from "../files/csv.js";

const MONTHS = 48;
const FIRST_YEAR = 2022;
const FAMILIES = ["Hose reel", "Pruner", "Sprayer", "Pump", "Wheelbarrow", "Leaf rake", "Snow shovel", "Spare seal"];
const SIZES = ["S", "M", "L", "XL", "Pro"];
const SPRING = [0.55, 0.7, 1.1, 1.5, 1.65, 1.45, 1.2, 1, 0.85, 0.75, 0.65, 0.6];

/** Mean demand in month t, as a multiple of the item's size. */
function shapeOf(family: string, size: string): (t: number) => number {
  const season = (shift: number) => (t: number) => SPRING[(t + shift) % 12] as number;
  if (family === "Pump") {
    const since = size === "L" ? 46 : 38 + 20 * SIZES.indexOf(size);
    return (t) => ((t >= 6 && t < 15) || (t >= 24 && t < 32) || t >= since ? 2 : 1);
  }
  if (family === "Sprayer" && size === "S") return (t) => Number(t < 39);
  if (family === "Wheelbarrow") return (t) => 0.6 + t / 60;
  if (family === "Spare seal") return () => 0.004;
  return season(family === "Leaf rake" ? 7 : family === "Snow shovel" ? 5 : 0);
}

/** The files by name. They use no function whose last bits differ between runtimes, so they are always the same. */
export function exampleCatalog(): Record<string, string> {
  const uniform = alea("garden equipment");
  const bell = () => 2 * (uniform() + uniform() + uniform() - 1.5);
  const sales: (string | number | null)[][] = [];
  const items: (string | number)[][] = [];
  FAMILIES.forEach((family, f) => {
    SIZES.forEach((size, s) => {
      const code = `0${f + 1}${s + 1}0`;
      const name = `${family} ${size}`;
      const [scale, shape] = [60 + 500 * uniform() * uniform(), shapeOf(family, size)];
      const launch = name === "Pruner Pro" ? MONTHS - 5 : 0;
      for (let t = launch; t < MONTHS; t++) {
        const mean = scale * shape(t);
        const units =
          mean < 3 ? Math.floor(3 * mean * uniform() * uniform() + 0.5) : Math.round(mean * (1 + 0.12 * bell()));
        sales.push([code, `${FIRST_YEAR + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, "0")}`, units]);
      }
      const lead = (f + s) % 3;
      const cover = name === "Hose reel L" ? 30 : name === "Snow shovel M" ? 0.4 : 1.3 * lead + 0.3 + uniform();
      const pack = family === "Spare seal" ? 1 : ([6, 10, 12][f % 3] as number);
      const holding = (2 + Math.round(18 * uniform())) / 10;
      const stock = Math.round(cover * scale * (shape(MONTHS + 1) || 1));
      items.push([code, name, stock, lead, holding, s < 3 ? "95%" : "90%", f < 3 ? 150 : 0, 2 * pack, pack]);
    });
  });
  const headings = ["SKU", "Description", "On hand", "Lead time (months)", "Holding cost", "Service level"];
  return {
    "sales.csv": toCsv(["SKU", "Month", "Units"], sales),
    "items.csv": toCsv([...headings, "Setup cost", "MOQ", "Pack size"], items),
  };
}
