/** The cells on either side of each gap junction, as far as this rank owns them. */
import { type MembraneFields, Population } from "../../cells/population.ts";
import type { CellStepper } from "../../cells/stepper.ts";
import { brief, RunError } from "../../input/error.ts";
import { pointOf } from "../../mesh/network/network.ts";
import { aligned } from "../../native/memory.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { PulseTrain } from "../../scenario/stimulus.ts";
import { tidy } from "../clock.ts";
import type { StateTable } from "../physics.ts";
import { Currents } from "../stimuli.ts";
import type { Layout } from "./layout.ts";
import type { Workers } from "./sparse.ts";

export class Ghosts {
  /** The number of this rank's first. */
  readonly first: number;
  /** To be set before each step, which gives `rate`. */
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  readonly population: Population;
  readonly #fields: MembraneFields;
  readonly #currents: Currents;
  #failure?: { time: number; ghost: number; states: string[] };

  /** Collective. */
  constructor(
    private readonly layout: Layout,
    stepper: CellStepper,
    { threads, offload }: Workers,
  ) {
    this.first = layout.ghosts[layout.first];
    const count = layout.ghosts[layout.last] - this.first;
    const voltage = this.voltage = aligned(count), rate = this.rate = aligned(count);
    const cells = new Int32Array(count).map((_, k) => k);
    this.population = offload
      ? layout.comm.rootFirst(() => offload.population(stepper, cells))
      : new Population(stepper, cells, threads);
    // The splitting is of first order, so all of a cell's step is taken at its starting voltage.
    this.#fields = { voltage, midpoint: voltage, rate, stimulus: new Float64Array(0) };
    this.#currents = new Currents(count);
  }

  /** Adds pulses of `size` µA/µF to the cells at some of the network's nodes. */
  stimulate(train: PulseTrain, nodes: Iterable<number>, size: number): void {
    const wanted = new Set(nodes), { layout, first } = this;
    const cells = this.population.points.filter((cell) => wanted.has(layout.nodeOf(first + cell)));
    this.#currents.add(train, cells, () => size);
  }

  step(time: number, step: number): void {
    this.#fields.stimulus = this.#currents.during(time, step);
    const cell = this.population.step(this.#fields, time + step / 2, tidy(step), step);
    if (cell < 0 || this.#failure) return;
    const states = this.population.brokenStates(cell);
    this.#failure = { time: time + step, ghost: this.first + cell, states };
  }

  /** Throws if a value on any rank has not been finite, and names the first. Collective. */
  checkFinite(): void {
    const { layout } = this, own = this.#failure;
    const failure = layout.comm.best(own?.time ?? Infinity, own);
    if (!failure) return;
    const { time, ghost, states } = failure, node = layout.nodeOf(ghost);
    throw new RunError(
      `${states.slice(0, 4).join(", ")}${states.length > 4 ? " and others" : ""} of ` +
        `${this.population.stepper.model.name} became non-finite at node ${node} of the network, ` +
        `${formatPoint(pointOf(layout.network, node))}, at ${brief(time, 8)} ms.\n` +
        "  Check the strength of the stimuli and the model's equations, or try a shorter time.step.",
    );
  }

  save(): StateTable {
    const { population } = this, { points, states } = population;
    const arrays = population.changing.map(([name, state]) => [
      name,
      Float64Array.from(points, (cell) => states[population.indexOf(cell, state)]),
    ]);
    const ids = points.map((cell) => this.first + cell);
    return { ids, total: this.layout.ends.length, arrays: Object.fromEntries(arrays) };
  }

  restore({ arrays }: StateTable): void {
    const { population } = this, { states } = population;
    this.#failure = undefined;
    for (const [name, state] of population.changing) {
      arrays[name].forEach((value, cell) => states[population.indexOf(cell, state)] = value);
    }
  }
}
