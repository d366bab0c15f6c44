/** Work is cut off after this long, to let the browser draw and take input. */
const SLICE_MS = 6;

/** Runs a generator a few steps at a time on the main thread, and returns a function that cancels it. */
export function inSlices(steps: Iterator<unknown>, onError: (error: unknown) => void, delayMs = 0): () => void {
  let timer = setTimeout(function slice() {
    const end = performance.now() + SLICE_MS;
    try {
      while (performance.now() < end) if (steps.next().done) return;
      timer = setTimeout(slice);
    } catch (error) {
      onError(error);
    }
  }, delayMs);
  return () => clearTimeout(timer);
}
