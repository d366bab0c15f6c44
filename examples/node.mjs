// Run with: node node.mjs
import { simulate, solve } from "regime-planner";

const plan = solve({
  limit: 4,
  regimes: [
    { name: "high", volatility: 1, discount: 0.3, holding: 5 },
    { name: "low", volatility: 0.3, discount: 0.8, holding: 1 },
  ],
  switching: [
    [0, 0.6],
    [0.9, 0],
  ],
});

for (const stock of [-2, -1, 0, 1, 2]) {
  const rates = plan.regimeNames.map((regime) => `${plan.production(stock, regime).toFixed(3)} in ${regime}`);
  console.log(`At a stock of ${stock}, produce ${rates.join(", ")}`);
}

const { cost } = simulate(plan, { paths: 1000, seed: "example", inventory: 0, regime: "high" });
console.log(`Expected cost: ${plan.value(0, "high").toFixed(4)}`);
console.log(`Simulated cost: ${cost.mean.toFixed(4)} ± ${cost.standardError.toFixed(4)}`);

for (const { message } of plan.warnings) console.warn(message);
