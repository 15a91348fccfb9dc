import { RB_BLOCK } from "../native/bindings/stepper.ts";
import { kernels, spreadZeros } from "../native/kernels.ts";
import { aligned } from "../native/memory.ts";
import type { CellStepper } from "./stepper.ts";

/** The arrays through which cells meet the tissue, with an entry for each point. */
export interface MembraneFields {
  /** At the start of the step. */
  voltage: Float64Array;
  /** At the middle of the step. */
  midpoint: Float64Array;
  /** In µA/µF, or empty while nothing is stimulated. */
  stimulus: Float64Array;
  /** Receives dV/dt. */
  rate: Float64Array;
}

/** In place of a list of blocks: cells are stepped from the first on. */
export const NO_BLOCKS: Int32Array = new Int32Array(0);

/** Cells of one model, at some of a rank's points. */
export class Population {
  readonly #states: Float64Array;
  readonly #width: number;

  /** `points` ascends. */
  constructor(
    readonly stepper: CellStepper,
    readonly points: Int32Array,
    protected readonly threads = 1,
  ) {
    const initial = stepper.model.states.slice(1).map((state) => state.initial);
    this.#width = initial.length;
    this.#states = aligned(Math.ceil(points.length / RB_BLOCK) * RB_BLOCK * this.#width);
    spreadZeros(this.#states, threads);
    for (let column = 0; column * RB_BLOCK < this.#states.length; column++) {
      this.#states.fill(initial[column % this.#width], column * RB_BLOCK, (column + 1) * RB_BLOCK);
    }
  }

  /** Every state but the voltage, in blocks of cells. It may be changed until the next step. */
  get states(): Float64Array {
    return this.#states;
  }

  /** The name and number of each state to save. One that never changes is a scenario's parameter. */
  get changing(): [name: string, state: number][] {
    return this.stepper.scheme.updates.flatMap(({ state, integrator }, k): [string, number][] =>
      integrator === "constant" ? [] : [[state.name, k + 1]]
    );
  }

  /** Where in `states` a cell keeps the model's state number `state`, which is at least 1. */
  indexOf(cell: number, state: number): number {
    const within = cell % RB_BLOCK;
    return (cell - within) * this.#width + (state - 1) * RB_BLOCK + within;
  }

  /**
   * Advances the gates by `gateStep` and the other states by `step`, whose middle is at `time`.
   * Only the first `count` cells move. Returns the first with a value that is not finite, or -1.
   */
  step(
    fields: MembraneFields,
    time: number,
    gateStep: number,
    step: number,
    count = this.points.length,
  ): number {
    const { points, stepper } = this;
    if (count === 0) return -1;
    return stepper.library.cellsStep(
      count,
      NO_BLOCKS,
      points,
      this.#states,
      stepper.tables(gateStep),
      fields.voltage,
      fields.midpoint,
      fields.stimulus,
      fields.rate,
      time,
      gateStep,
      step,
      this.threads,
    );
  }

  /** Runs another stepper that has the same states, and tables that suit any step. */
  stepWith(
    { library, tables }: CellStepper,
    fields: MembraneFields,
    time: number,
    step: number,
  ): void {
    const { points, threads } = this, { voltage, midpoint, stimulus, rate } = fields;
    if (points.length === 0) return;
    library.cellsStep(
      points.length,
      NO_BLOCKS,
      points,
      this.#states,
      tables(0),
      voltage,
      midpoint,
      stimulus,
      rate,
      time,
      0,
      step,
      threads,
    );
  }

  /** Stores the state with this number in `field`, at the cells' points. */
  read(state: number, field: Float64Array): void {
    const { points, threads } = this;
    kernels().statesRead(
      points.length,
      points,
      this.#width,
      RB_BLOCK,
      this.#states,
      state - 1,
      field,
      threads,
    );
  }

  /** As many cells again, at the points 0, 1, 2 and so on, which are stepped where these are. */
  spare(): Population {
    return new Population(this.stepper, this.points.map((_, cell) => cell), this.threads);
  }

  /** Copies the states of the first `count` of `cells` to the first of a `spare`, or `back`. */
  pack(count: number, cells: Int32Array, spare: this, back: boolean): void {
    kernels().statesPack(
      count,
      cells,
      this.#width,
      RB_BLOCK,
      this.#states,
      spare.#states,
      Number(back),
      this.threads,
    );
  }

  /** The names of a cell's states that are not finite, or else that of its voltage. */
  brokenStates(cell: number): string[] {
    const { states } = this.stepper.model;
    const broken = states.filter((_, k) =>
      k > 0 && !Number.isFinite(this.states[this.indexOf(cell, k)])
    );
    return (broken.length ? broken : [states[0]]).map(({ name }) => name);
  }
}
