import { csvHeader, csvRow } from "./csv.ts";
import { TextFile } from "./text-file.ts";

/** `probes.csv`: the probes' voltages at equal intervals, interpolated between steps. */
export class Traces {
  readonly #file: TextFile;
  #row = 1;

  /** `voltage` is at time 0. */
  constructor(
    path: string,
    names: string[],
    voltage: Float64Array,
    private readonly every: number,
  ) {
    this.#file = new TextFile(path, csvHeader(["time_ms", ...names]) + csvRow(0, voltage));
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
}
