import { solve } from "regime-planner";
import { example } from "../example.mjs";
import { runPython, timeCall } from "../timing.mjs";

const ACCURACY = 1e-6;

function againstScipy(name) {
  const model = example(name);
  const points = Array.from({ length: 2001 }, (_, k) => (model.limit * k) / 2000);
  const exact = solve(model, { tolerance: 1e-10 });
  const values = model.regimes.map((_, regime) => Array.from(exact.values(points, regime)));
  const peer = runPython("solve_bvp.py", { model, points, values, accuracy: ACCURACY });
  const ours = timeCall(() => solve(model, { tolerance: ACCURACY }), 2);
  return {
    work: `solve to 1e-6, ${name} case`,
    ours: `${(ours * 1e6).toFixed(0)} µs`,
    peer: `solve_bvp ${(peer.seconds * 1e3).toFixed(1)} ms (${peer.start} start, ${peer.nodes} nodes, tol ${peer.tolerance})`,
    result: `${(peer.seconds / ours).toFixed(0)}x`,
    target: "100x",
    met: peer.seconds / ours >= 100,
  };
}

export default () => ["volatility", "discount", "holding", "automotive"].map(againstScipy);
