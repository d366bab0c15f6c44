/** Work that reports `[done, total]` as it goes, so that a page can draw in the gaps. */
export type Steps<Result> = Generator<[done: number, total: number], Result>;

export function finish<Result>(
  steps: Steps<Result>,
  options?: { onProgress?: (done: number, total: number) => void },
): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    options?.onProgress?.(...step.value);
  }
}
