import type { FileMark } from "./checkpoint/rollback.ts";
import { csvHeader, csvRow } from "./csv.ts";
import { TextFile } from "./text-file.ts";

/** Which period of `every` ms a time lies in. */
export const periodOf = (time: number, every: number): number => Math.floor(time / every + 1e-6);

export interface TracesState {
  row: number;
  mark: FileMark;
}

/** `probes.csv`: the probes' voltages at equal intervals, interpolated between steps. */
export class Traces {
  readonly #file: TextFile;
  #row: number;

  /** Begins with the `values` at `time`, or goes on from `saved`. */
  constructor(
    path: string,
    { names, time, values }: { names: string[]; time: number; values: Float64Array },
    private readonly every: number,
    saved?: TracesState,
  ) {
    const heading = csvHeader(["time_ms", ...names]) + csvRow(time, values);
    this.#file = new TextFile(path, heading, saved?.mark);
    this.#row = saved?.row ?? periodOf(time, every) + 1;
  }

  /** Takes in a step that ends at `time`. */
  add(time: number, voltage: Float64Array, rate: Float64Array): void {
    for (let due; (due = this.#row * this.every) <= time + 1e-9; this.#row++) {
      this.#file.add(csvRow(due, voltage.map((v, probe) => v - (time - due) * rate[probe])));
    }
  }

  flush(least = 0): void {
    this.#file.flush(least);
  }

  save(): TracesState {
    return { row: this.#row, mark: this.#file.mark() };
  }
}
