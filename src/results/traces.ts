import { csvHeader, csvRow } from "./csv.ts";

/** `probes.csv`: the probes' voltages at equal intervals, interpolated between steps. */
export class Traces {
  #pending: string;
  #row = 1;

  /** `voltage` is at time 0. */
  constructor(
    private readonly path: string,
    names: string[],
    voltage: Float64Array,
    private readonly every: number,
  ) {
    this.#pending = csvHeader(["time_ms", ...names]) + csvRow(0, voltage);
    Deno.writeTextFileSync(path, "");
  }

  /** Takes in a step that ends at `time`. */
  add(time: number, voltage: Float64Array, rate: Float64Array): void {
    for (let due; (due = this.#row * this.every) <= time + 1e-9; this.#row++) {
      this.#pending += csvRow(due, voltage.map((v, probe) => v - (time - due) * rate[probe]));
    }
  }

  /** Writes the rows so far, if they are at least `least` characters. */
  flush(least = 0): void {
    if (this.#pending.length < least) return;
    Deno.writeTextFileSync(this.path, this.#pending, { append: true });
    this.#pending = "";
  }
}
