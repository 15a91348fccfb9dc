/**
 * Cells that choose between long and short steps, each for itself. One that takes a long step
 * sleeps through it, and its own dV/dt is held meanwhile. The others take short steps in whole
 * vectors: where they are if all of their block does, and otherwise packed together.
 */
import { RB_ASLEEP, RB_AWAKE, RB_BLOCK, RB_WAKING } from "../native/bindings/stepper.ts";
import { kernels } from "../native/kernels.ts";
import { aligned } from "../native/memory.ts";
import { type MembraneFields, NO_BLOCKS, Population } from "./population.ts";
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
  /** Whether its next step follows a long one. */
  waking = false;
  /** How many of `blocks` are in use, and how many of `cells`. */
  readonly found = new Int32Array(2);
  readonly blocks: Int32Array;
  /** Those outside `blocks`, with their points and a copy of their states. */
  readonly cells: Int32Array;
  readonly points: Int32Array;
  readonly states: Float64Array;

  constructor(readonly pace: number, cells: number, values: number) {
    this.blocks = new Int32Array(Math.ceil(cells / RB_BLOCK));
    [this.cells, this.points] = [new Int32Array(cells), new Int32Array(cells)];
    this.states = aligned(values);
  }

  get size(): number {
    return RB_BLOCK * this.found[0] + this.found[1];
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
    let failed = Infinity;
    for (let k = 0; k < this.#groups.length; k++) {
      failed = Math.min(failed, this.#stepGroup(this.#groups[k], fields, time, gateStep, step));
    }
    return failed < Infinity ? failed : -1;
  }

  /** How many cells take short steps now. */
  get awake(): number {
    return this.#groups[0].size + this.#groups[1].size;
  }

  /** Adds `stimulus` to `rate` at the cells that sleep, and so have not seen it. */
  prod(stimulus: Float64Array, rate: Float64Array): void {
    const { paces, points } = this;
    for (let cell = 0; cell < points.length; cell++) {
      if (paces[cell] === RB_ASLEEP) rate[points[cell]] += stimulus[points[cell]];
    }
  }

  /** Returns the first cell with a value that is not finite, or infinity. */
  #stepGroup(
    group: Group,
    fields: MembraneFields,
    time: number,
    gateStep: number,
    step: number,
  ): number {
    if (group.size === 0) return Infinity;
    const { blocks, cells, found, waking } = group, { paces, stepper } = this;
    const gates = waking ? halfway(this.long.length, step) : gateStep;
    const advance = (count: number, list: Int32Array, points: Int32Array, states: Float64Array) =>
      count === 0 ? -1 : stepper.library.cellsStep(
        count,
        list,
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
    const inPlace = advance(RB_BLOCK * found[0], blocks, this.points, super.states);
    const packed = advance(found[1], NO_BLOCKS, group.points, group.states);
    if (waking) {
      for (const block of blocks.subarray(0, found[0])) {
        paces.fill(RB_AWAKE, RB_BLOCK * block, RB_BLOCK * (block + 1));
      }
      for (let c = 0; c < found[1]; c++) paces[cells[c]] = RB_AWAKE;
      group.waking = false;
    }
    return Math.min(inPlace < 0 ? Infinity : inPlace, packed < 0 ? Infinity : cells[packed]);
  }

  #pack(): number {
    const { paces, points, stepper: { library } } = this;
    for (const group of this.#groups) {
      const { pace, blocks, cells, found } = group;
      library.cellsList(paces.length, points, paces, pace, blocks, cells, group.points, found);
      group.waking = pace === RB_WAKING;
    }
    this.#move(true);
    return this.awake;
  }

  #move(packed: boolean): void {
    const width = this.stepper.model.states.length - 1;
    for (const { found, cells, states } of this.#groups) {
      kernels().statesPack(
        found[1],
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
