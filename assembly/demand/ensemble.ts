// The models that are averaged. A new one is a file with a `Forecaster` and its `Path`, and a line here.
import { create, createVirtual, Doubles, Slice, slice } from "../memory";
import { Forecaster } from "./forecaster";
import { MarkovForecaster } from "./markov-path";
import { SmoothingForecaster } from "./smoothing-path";

const MOST_MODELS = 8;

@final
@unmanaged
export class Ensemble {
  count: i32;
  models: Slice<Forecaster>;
  /** Before any evidence. They sum to 1. */
  weights: Doubles;

  static open(): Ensemble {
    const ensemble = create<Ensemble>();
    ensemble.models = slice<Forecaster>(MOST_MODELS);
    ensemble.weights = slice<f64>(MOST_MODELS);
    // Smoothing comes first: it suits every history, and tells the others how far to trust the season.
    ensemble.add(createVirtual<SmoothingForecaster>(), 0.75);
    ensemble.add(createVirtual<MarkovForecaster>(), 0.25);
    return ensemble;
  }

  private add(model: Forecaster, weight: f64): void {
    this.models[this.count] = model;
    this.weights[this.count++] = weight;
  }
}
