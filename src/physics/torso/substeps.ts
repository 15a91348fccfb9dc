/** Shorter steps for the cells that are changing fast, chosen cell by cell and step by step. */
import type { MembraneFields, Population } from "../../cells/population.ts";
import { kernels } from "../../native/kernels.ts";
import { loops, NO_INDICES, NO_VALUES } from "../../spaces/composite/loops.ts";
import { tidy } from "../clock.ts";

/** In mV/ms. An upstroke's foot passes it within 2 mV of rest, and repolarisation does not. */
const BUSY = 5;

/** The busy cells of one population, packed together. */
export class Substeps {
  /** How many there are in this step. */
  count = 0;
  readonly #cells: Int32Array;
  readonly #points: Int32Array;
  readonly #packed: Population;
  readonly #own: Record<"start" | "drive" | keyof MembraneFields, Float64Array>;

  constructor(private readonly population: Population, private readonly threads: number) {
    const { points } = population, vector = () => new Float64Array(points.length);
    [this.#cells, this.#points] = [points.map(() => 0), points.map(() => 0)];
    this.#packed = population.spare();
    this.#own = {
      start: vector(),
      drive: vector(),
      voltage: vector(),
      midpoint: vector(),
      stimulus: vector(),
      rate: vector(),
    };
  }

  /**
   * Takes a copy of the busy cells through a step in `parts`, with `drive` added to their dV/dt.
   * `fields.rate` is still that of the last step.
   */
  take(
    fields: MembraneFields,
    drive: Float64Array,
    time: number,
    step: number,
    parts: number,
  ): void {
    const { population: { points }, threads } = this, own = this.#own, busy = this.#points;
    const { busyFind, linksCopy } = loops(), { vectorCombine } = kernels();
    const count = this.count = busyFind(
      points.length,
      points,
      fields.rate,
      drive,
      fields.stimulus,
      BUSY,
      this.#cells,
      busy,
    );
    if (count === 0) return;
    const { voltage, midpoint, rate } = own, short = tidy(step / parts);
    const stimulus = fields.stimulus.length ? own.stimulus : NO_VALUES;
    const packed = { voltage, midpoint, stimulus, rate };
    this.#move(false);
    linksCopy(count, busy, NO_INDICES, fields.voltage, own.start);
    linksCopy(count, busy, NO_INDICES, fields.voltage, voltage);
    linksCopy(count, busy, NO_INDICES, fields.rate, rate);
    linksCopy(count, busy, NO_INDICES, drive, own.drive);
    if (stimulus.length) linksCopy(count, busy, NO_INDICES, fields.stimulus, stimulus);
    for (let part = 0; part < parts; part++) {
      vectorCombine(count, midpoint, 1, voltage, short / 2, rate, threads);
      const broken = this.#packed.step(packed, time + (part + 0.5) * short, short, short, count);
      // The whole step that follows then meets the same value, and reports it.
      if (broken >= 0) return this.#move(true);
      vectorCombine(count, rate, 1, rate, 1, own.drive, threads);
      vectorCombine(count, voltage, 1, voltage, short, rate, threads);
    }
    vectorCombine(count, rate, 1 / step, voltage, -1 / step, own.start, threads);
  }

  /** Puts their states and mean dV/dt in place of those from the whole step. */
  settle(rate: Float64Array): void {
    this.#move(true);
    loops().linksCopy(this.count, this.#packed.points, this.#points, this.#own.rate, rate);
  }

  #move(back: boolean): void {
    this.population.pack(this.count, this.#cells, this.#packed, back);
  }
}
