// Writes sales.csv: ten years of generated monthly orders for the invented heat pump line of
// `regime-planner example heat-pumps`. Run it as `node examples/generate-sales.mjs > examples/sales.csv`.
import alea from "seedrandom/lib/alea.js";

const normal = { mean: 850, deviation: 130, leaves: 0.046 };
const subsidy = { mean: 1350, deviation: 220, leaves: 0.115 };

const uniform = alea("heat pumps");
const gaussian = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());

console.log("Generated data: orders for an invented heat pump line (see generate-sales.mjs)\n\nMonth,Units");
let regime = normal;
for (let month = 0; month < 120; month++) {
  if (uniform() < regime.leaves) regime = regime === normal ? subsidy : normal;
  const date = new Date(Date.UTC(2016, month)).toISOString().slice(0, 7);
  console.log(`${date},${Math.round(regime.mean + regime.deviation * gaussian())}`);
}
