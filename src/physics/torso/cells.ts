/** Cells with their stimuli, in the myocardium or along the Purkinje fibres. */
import type { Offload } from "../../cells/device.ts";
import type { MembraneFields } from "../../cells/population.ts";
import { InputError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import { aligned } from "../../native/memory.ts";
import type { Context } from "../../scenario/context.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { NO_VALUES } from "../../spaces/composite/loops.ts";
import type { Space } from "../../spaces/space.ts";
import { Membrane, type Patch } from "../membrane.ts";
import { Currents, placeStimulus } from "../stimuli.ts";
import { Substeps } from "./substeps.ts";

export type Points = Pick<Space, "halo" | "mesh" | "pointsIn" | "team">;

/** With the device that steps the cells, if there is one. */
export type CellsContext = Context & { offload?: Offload };

/** Voxels have numbers of their own, so a list that was made for a mesh would mislead. */
export function refuseNodeList({ nodes }: Pick<Stimulus, "nodes">, key: PropertyKey[]): void {
  if (nodes === undefined) return;
  const problem = "is not for voxels. Use a box, a sphere or a region.";
  throw new InputError(problem, { key: [...key, "nodes"] });
}

export class Cells {
  /** For each owned point: V, its mean dV/dt in the last step, and what diffusion adds to that. */
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  readonly drive: Float64Array;
  /** V as it was at the last solve for φ. */
  readonly anchor: Float64Array;
  readonly membrane: Membrane;
  readonly #fields: MembraneFields;
  readonly #currents: Currents;
  readonly #substeps: Substeps[];

  /** Busy cells take steps of at most `shortest` ms. */
  constructor(
    private readonly points: Points,
    patches: Patch[],
    private readonly shortest: number,
    private readonly context: CellsContext,
  ) {
    const { owned } = points.halo,
      [voltage, rate, drive, midpoint] = [0, 0, 0, 0].map(() => aligned(owned));
    [this.voltage, this.rate, this.drive] = [voltage, rate, drive];
    this.#fields = { voltage, rate, midpoint, stimulus: NO_VALUES };
    this.membrane = new Membrane(points, patches, context.offload);
    this.membrane.initialise(voltage);
    this.anchor = voltage.slice();
    this.#currents = new Currents(owned);
    this.#substeps = this.membrane.populations.map((cells) => new Substeps(cells, context.threads));
  }

  /** Whether any on this rank was changing fast in the last step. */
  get busy(): boolean {
    return this.#substeps.some(({ count }) => count > 0);
  }

  /** Collective. */
  stimulate(given: Stimulus, key: PropertyKey[]): Stimulus {
    const [points, stimulus] = placeStimulus(this.points, given, key, this.context);
    this.#currents.add(stimulus, points, (p) => this.membrane.perCapacitance(stimulus.current, p));
    return stimulus;
  }

  /** Steps the states, and leaves the whole dV/dt in `rate`. */
  react(time: number, step: number): void {
    const fields = this.#fields, { voltage, midpoint, rate } = fields, { drive } = this;
    const { vectorCombine } = kernels(), { threads } = this.context;
    const parts = Math.ceil(step / this.shortest - 1e-6) || 1;
    fields.stimulus = this.#currents.during(time, step);
    for (const busy of this.#substeps) busy.take(fields, drive, time, step, parts);
    vectorCombine(rate.length, midpoint, 1, voltage, step / 2, rate, threads);
    this.membrane.step(fields, time, step);
    vectorCombine(rate.length, rate, 1, rate, 1, drive, threads);
    for (const busy of this.#substeps) busy.settle(rate);
  }

  /** V ← V + Δt dV/dt. */
  move(step: number): void {
    const { voltage, rate, context: { threads } } = this;
    kernels().vectorCombine(rate.length, voltage, 1, voltage, step, rate, threads);
  }

  save(): [arrays: Record<string, Float64Array>, lastStep: number] {
    const [states, lastStep] = this.membrane.save();
    const [voltage, rate, anchor] = [this.voltage.slice(), this.rate.slice(), this.anchor.slice()];
    return [{ voltage, rate, anchor, ...states }, lastStep];
  }

  restore(arrays: Record<string, Float64Array>, lastStep: number): void {
    this.voltage.set(arrays.voltage);
    this.rate.set(arrays.rate);
    this.anchor.set(arrays.anchor);
    this.membrane.restore(arrays, lastStep);
  }
}
