/**
 * Cells that choose between long and short steps, each for itself. One that takes a long step
 * sleeps through it, and its own dV/dt is held meanwhile. The others are packed together, so that
 * their short steps fill whole vectors.
 */
import { RB_ASLEEP, RB_AWAKE, RB_BLOCK, RB_WAKING } from "../native/bindings/stepper.ts";
import { kernels } from "../native/kernels.ts";
import { aligned } from "../native/memory.ts";
import { type MembraneFields, Population } from "./population.ts";
import type { CellStepper } from "./stepper.ts";

export interface LongSteps {
  /** In ms. */
  length: number;
  /** The error in mV that one may make. */
  tolerance: number;
}

/** A long step may move the voltage by this many tolerances, since gates see it at one value. */
const STRIDE = 50;
/** And a state that is stepped to first order by this share of its span, for each mV of tolerance. */
const MOVE = 2;

/** Equal steps must be the same number, since they have the same tables. */
const halfway = (a: number, b: number): number => Math.round((a + b) * 5e9) / 1e10;

/** The cells that had one pace as the long step began. Its memory is touched only as it is used. */
class Group {
  count = 0;
  readonly cells: Int32Array;
  readonly points: Int32Array;
  readonly states: Float64Array;

  constructor(readonly pace: number, cells: number, values: number) {
    [this.cells, this.points] = [new Int32Array(cells), new Int32Array(cells)];
    this.states = aligned(values);
  }
}

export class Sleepers extends Population {
  /** For each cell. It may be changed after a look at `states`, until the next step. */
  readonly paces: Uint8Array;
  readonly #groups: Group[];
  readonly #mostMoved: Float64Array;
  #packed = false;

  constructor(
    stepper: CellStepper,
    points: Int32Array,
    threads: number,
    private readonly long: LongSteps,
  ) {
    super(stepper, points, threads);
    this.paces = new Uint8Array(points.length);
    this.#mostMoved = Float64Array.from(
      stepper.scheme.updates,
      ({ integrator }, k) =>
        integrator === "Rush-Larsen" ? Infinity : MOVE * long.tolerance * stepper.spans[k + 1],
    );
    this.#groups = [RB_AWAKE, RB_WAKING].map((pace) =>
      new Group(pace, points.length, super.states.length)
    );
  }

  override get states(): Float64Array {
    if (this.#packed) this.#move(false);
    return super.states;
  }

  /**
   * Begins the long step from `time`, and returns how many cells stay awake in it. `totalRate` is
   * the last dV/dt at each point; `fields.rate` is the cells' own part of that.
   *
   * The error is estimated as the difference from a step at the rate before, which is of first
   * order. That rate is a whole long step old in a cell that slept, and otherwise half of one.
   */
  settle(
    { voltage, rate }: MembraneFields,
    totalRate: Float64Array,
    urgent: Uint8Array,
    time: number,
    lastStep: number,
  ): number {
    const { points, paces, states, stepper, long: { length, tolerance } } = this;
    stepper.library.cellsWake(paces.length, paces);
    for (const { pace } of this.#groups) {
      if (!paces.includes(pace)) continue;
      const gateStep = pace === RB_WAKING ? length : halfway(lastStep, length);
      stepper.library.cellsAttempt(
        points.length,
        points,
        states,
        stepper.tables(gateStep),
        voltage,
        totalRate,
        urgent,
        rate,
        paces,
        pace,
        STRIDE * tolerance / length,
        (pace === RB_WAKING ? 2 : 1) * tolerance / length,
        this.#mostMoved,
        time + length / 2,
        gateStep,
        length,
        this.threads,
      );
    }
    return this.#pack();
  }

  /** A short step of the cells that are awake. */
  override step(fields: MembraneFields, time: number, gateStep: number, step: number): number {
    if (!this.#packed) this.#pack();
    const { paces, stepper } = this;
    let failed = -1;
    for (let k = 0; k < this.#groups.length; k++) {
      const { cells, count, points, states } = this.#groups[k];
      if (count === 0) continue;
      const waking = paces[cells[0]] === RB_WAKING;
      const gates = waking ? halfway(this.long.length, step) : gateStep;
      const broken = stepper.library.cellsStep(
        count,
        points,
        states,
        stepper.tables(gates),
        fields.voltage,
        fields.midpoint,
        fields.stimulus,
        fields.rate,
        time,
        gates,
        step,
        this.threads,
      );
      if (broken >= 0 && (failed < 0 || cells[broken] < failed)) failed = cells[broken];
      if (waking) { for (let c = 0; c < count; c++) paces[cells[c]] = RB_AWAKE; }
    }
    return failed;
  }

  /** How many cells take short steps now. */
  get awake(): number {
    return this.#groups[0].count + this.#groups[1].count;
  }

  /** Adds `stimulus` to `rate` at the cells that sleep, and so have not seen it. */
  prod(stimulus: Float64Array, rate: Float64Array): void {
    const { paces, points } = this;
    for (let cell = 0; cell < points.length; cell++) {
      if (paces[cell] === RB_ASLEEP) rate[points[cell]] += stimulus[points[cell]];
    }
  }

  #pack(): number {
    const { paces, points, stepper: { library } } = this;
    for (const group of this.#groups) {
      group.count = library.cellsList(
        paces.length,
        points,
        paces,
        group.pace,
        group.cells,
        group.points,
      );
    }
    this.#move(true);
    return this.awake;
  }

  #move(packed: boolean): void {
    const width = this.stepper.model.states.length - 1;
    for (const { count, cells, states } of this.#groups) {
      kernels().statesPack(
        count,
        cells,
        width,
        RB_BLOCK,
        super.states,
        states,
        +!packed,
        this.threads,
      );
    }
    this.#packed = packed;
  }
}
