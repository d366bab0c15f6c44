import { monotoneConstants, solve } from "regime-planner";
import { example } from "../example.mjs";
import { runPython, timeCall } from "../timing.mjs";

const TARGETS = { NumPy: 10, Numba: 2 };

function sweep(points) {
  const model = example("volatility");
  const run = () => solve(model, { method: "picard", points });
  const plan = run();
  const passes = plan.diagnostics.iterations;
  const peers = runPython("picard.py", { model, points, passes, lambda: monotoneConstants(model).lambda });
  const ours = timeCall(run, 2);
  return Object.entries(peers).map(([name, { seconds, centre }]) => {
    if (!(Math.abs(centre / plan.value(0, 0) - 1) < 1e-9))
      throw new Error(`${name}'s sweep gives another answer: ${centre}.`);
    return {
      work: `Picard sweep, ${points} points, ${passes} passes`,
      ours: `${(ours * 1e3).toFixed(1)} ms`,
      peer: `${name} ${(seconds * 1e3).toFixed(1)} ms`,
      result: `${(seconds / ours).toFixed(1)}x`,
      target: `${TARGETS[name]}x`,
      met: seconds / ours >= TARGETS[name],
    };
  });
}

export default () => [101, 401].flatMap(sweep);
