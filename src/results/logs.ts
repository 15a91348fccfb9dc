/** The time series that a physics keeps, each in a CSV file. */
import { join } from "node:path";
import type { Physics } from "../physics/physics.ts";
import type { FileMark } from "./checkpoint/rollback.ts";
import { csvHeader, csvRow } from "./csv.ts";
import { TextFile } from "./text-file.ts";
import { periodOf } from "./traces.ts";

export interface LogsState {
  row: number;
  marks?: FileMark[];
}

export class Logs {
  /** On rank 0 only. */
  #files?: TextFile[];
  #row: number;

  /** A row is taken at the first step that ends in each period of `every` ms. */
  constructor(
    private readonly physics: Physics,
    private readonly every: number,
    private readonly saved?: LogsState,
  ) {
    this.#row = saved?.row ?? -1;
  }

  /** For rank 0. */
  writeTo(folder: string): void {
    this.#files = Object.entries(this.physics.logs ?? {}).map(([name, { columns }], k) => {
      const heading = csvHeader(["time_ms", ...columns]);
      return new TextFile(join(folder, `${name}.csv`), heading, this.saved?.marks?.[k]);
    });
  }

  /** Collective. */
  record(): void {
    const { clock: { time }, logs } = this.physics, row = periodOf(time, this.every);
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

  save(): LogsState {
    return { row: this.#row, marks: this.#files?.map((file) => file.mark()) };
  }
}
