/** A single cell under its file's own stimulus. */
import { compileFormula } from "../codegen/formula.ts";
import { type CellModel, TIME } from "../model.ts";
import { SingleCell } from "./cell.ts";

/** A pulse shorter than this many ms could pass unseen. */
const RESOLUTION = 0.01, BATCH = 1024;

/** Gives the stimulus just after a time, and the time, at most `end`, until which it holds. */
function pacingOf({ pacing }: CellModel): (time: number, end: number) => [number, number] {
  const evaluate = compileFormula([TIME], [pacing]);
  const times = new Float64Array(BATCH), currents = new Float64Array(BATCH);
  const at = (time: number): number => {
    times[0] = time;
    evaluate(1, times, currents);
    return currents[0];
  };
  return (time, end) => {
    const count = Math.min(BATCH, Math.ceil((end - time) / RESOLUTION) + 1);
    const start = Math.min(end, time + 1e-7), until = Math.min(end, time + BATCH * RESOLUTION);
    for (let k = 0; k < count; k++) times[k] = start + (until - start) * k / (count - 1);
    evaluate(count, times, currents);
    const [held] = currents, changed = currents.subarray(0, count).findIndex((c) => c !== held);
    if (changed < 1) return [held, until];
    // Bisection finds a jump exactly, and cuts a smooth stimulus into short stairs.
    const other = currents[changed];
    let before = times[changed - 1], after = times[changed];
    for (let halving = 0; halving < 40; halving++) {
      const middle = (before + after) / 2, current = at(middle);
      if (Math.abs(current - held) <= Math.abs(current - other)) before = middle;
      else after = middle;
    }
    return [at((start + before) / 2), after];
  };
}

/** The file's own stimulus where it is strongest before `end`, with its sign. */
export function strongestPacing(model: CellModel, end: number): number {
  const stimulusFrom = pacingOf(model);
  let strongest = 0;
  for (let time = 0; time < end;) {
    const [stimulus, until] = stimulusFrom(time, end);
    if (Math.abs(stimulus) > Math.abs(strongest)) strongest = stimulus;
    time = until;
  }
  return strongest;
}

/** Yields the one cell at time 0, at each multiple of `every`, and at `end`. */
export function* trace(model: CellModel, end: number, every: number): Generator<SingleCell> {
  const cell = new SingleCell(model), stimulusFrom = pacingOf(model);
  yield cell;
  for (let sample = 1; cell.time < end; sample++) {
    const target = sample * every < end - 1e-9 ? sample * every : end;
    while (cell.time < target) {
      const [stimulus, until] = stimulusFrom(cell.time, target);
      cell.advance(until, stimulus);
    }
    yield cell;
  }
}
