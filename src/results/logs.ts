/** The time series that a physics keeps, each in a CSV file. */
import { join } from "node:path";
import type { Physics } from "../physics/physics.ts";
import { csvHeader, csvRow } from "./csv.ts";
import { TextFile } from "./text-file.ts";

export class Logs {
  /** On rank 0 only. */
  #files?: TextFile[];
  #row = -1;

  /** A row is taken at the first step that ends in each period of `every` ms. */
  constructor(private readonly physics: Physics, private readonly every: number) {}

  /** For rank 0. */
  writeTo(folder: string): void {
    this.#files = Object.entries(this.physics.logs ?? {}).map(([name, { columns }]) =>
      new TextFile(join(folder, `${name}.csv`), csvHeader(["time_ms", ...columns]))
    );
  }

  /** Collective. */
  record(): void {
    const { clock: { time }, logs } = this.physics, row = Math.floor(time / this.every + 1e-6);
    if (!logs || row <= this.#row) return;
    this.#row = row;
    Object.values(logs).forEach((log, k) => {
      const values = log.read();
      this.#files?.[k].add(csvRow(time, values));
    });
  }

  flush(least: number): void {
    this.#files?.forEach((file) => file.flush(least));
  }
}
