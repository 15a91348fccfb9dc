/**
 * βCm ∂V/∂t = ∂(σ* ∂V/∂x)/∂x − β I_ion + I_stimulus on a network with explicit gap junctions, by
 * the splitting of Lange et al. (2015), MOX-Report 45/2015, Politecnico di Milano.
 */
import type { CellStepper } from "../../cells/stepper.ts";
import type { Team } from "../../native/comm.ts";
import { HOST, type Processor, type Transfer } from "../../native/processor.ts";
import { tidy } from "../clock.ts";
import type { Phases } from "../phases.ts";
import type { PhysicsState } from "../physics.ts";
import { type DiffusionSettings, NetworkDiffusion } from "./diffuse.ts";
import { Ghosts } from "./ghosts.ts";
import { fromGhosts, slopesOf, toGhosts } from "./hermite.ts";
import { type Fibres, Layout } from "./layout.ts";
import { type Product, productWith, type Workers } from "./sparse.ts";

export interface ConductionSettings extends DiffusionSettings {
  stepper: CellStepper;
  /** How many of its own steps make one of `advance`. */
  substeps: number;
}

/** The timers that the first three steps, and the fourth, count towards. */
export interface Timers {
  phases: Phases;
  reaction: string;
  diffusion: string;
}

export class Conduction implements Disposable {
  readonly layout: Layout;
  /** Voltages and slopes. Every rank has all of them, and on the host too after each `advance`. */
  readonly unknowns: Float64Array;
  readonly ghosts: Ghosts;
  readonly diffusion: NetworkDiffusion;
  /** For each of this rank's sites, and live. `rate` is the mean dV/dt of the last `advance`. */
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  /** To be set before each `advance`: the voltage outside each outlet. */
  readonly outside: Float64Array;
  /** The mean current in µA that left through each outlet in the last `advance`. */
  readonly outflow: Float64Array;
  iterations = 0;
  readonly #own: Float64Array;
  readonly #toGhosts: Product;
  readonly #fromGhosts: Product;
  readonly #processor: Processor;
  readonly #atOutlets: Transfer;

  /** Collective. */
  constructor(network: Fibres, readonly settings: ConductionSettings, team: Team & Workers) {
    const { stepper, material, outlets } = settings, rest = stepper.model.states[0].initial;
    const layout = this.layout = new Layout(network, outlets.nodes, team.comm);
    const slopes = slopesOf(layout), { unknowns, first, last } = layout;
    this.unknowns = new Float64Array(unknowns.at(-1)!);
    for (const node of layout.nodes) this.unknowns[layout.voltageOf(node)] = rest;
    this.#own = this.unknowns.subarray(unknowns[first], unknowns[last]);
    this.#toGhosts = productWith(toGhosts(layout, slopes, material.offset), team);
    const own = { add: true, first: unknowns[first] };
    this.#fromGhosts = productWith(fromGhosts(layout, material.offset), team, own);
    this.ghosts = new Ghosts(layout, stepper, team);
    this.diffusion = new NetworkDiffusion(layout, slopes, settings, team);
    this.#processor = team.offload?.processor ?? HOST;
    this.#atOutlets = this.#processor.some(this.diffusion.outlets);
    this.voltage = new Float64Array(last - first).fill(rest);
    this.rate = new Float64Array(last - first);
    this.outside = new Float64Array(outlets.nodes.length);
    this.outflow = new Float64Array(outlets.nodes.length);
  }

  /** Goes on from `time` by `duration`. `ghosts.checkFinite` reports failures. Collective. */
  advance(time: number, duration: number, timers?: Timers): void {
    const { outflow, outside, unknowns, diffusion: { outlets } } = this;
    const { substeps, outlets: { conductances } } = this.settings, step = duration / substeps;
    outflow.fill(0);
    for (let part = 0; part < substeps; part++) {
      this.#step(time + part * step, step, timers);
      this.#atOutlets.fetch(unknowns);
      for (let k = 0; k < outlets.length; k++) {
        outflow[k] += conductances[k] * (unknowns[outlets[k]] - outside[k]) / substeps;
      }
    }
    this.#processor.fetch(unknowns);
    this.#readVoltages(duration);
    timers?.phases.lap(timers.diffusion);
  }

  save(): Required<Pick<PhysicsState, "numbers" | "tables">> {
    const { unknowns, first, last, nodes, network } = this.layout;
    return {
      numbers: { networkIterations: this.iterations },
      tables: {
        networkUnknowns: {
          ids: new Int32Array(this.#own.length).map((_, k) => unknowns[first] + k),
          total: this.unknowns.length,
          arrays: { values: this.#own.slice() },
        },
        networkNodes: {
          ids: nodes.slice(first, last),
          total: network.points.length / 3,
          arrays: { voltage: this.voltage.slice(), rate: this.rate.slice() },
        },
        networkCells: this.ghosts.save(),
      },
    };
  }

  /** Collective. */
  restore({ numbers, tables = {} }: PhysicsState): void {
    this.iterations = numbers.networkIterations;
    this.#own.set(tables.networkUnknowns.arrays.values);
    this.#processor.store(this.unknowns);
    this.#share();
    this.voltage.set(tables.networkNodes.arrays.voltage);
    this.rate.set(tables.networkNodes.arrays.rate);
    this.ghosts.restore(tables.networkCells);
  }

  [Symbol.dispose](): void {
    this.diffusion[Symbol.dispose]();
  }

  /**
   * The third step maps the ghosts' change back, not their potentials. That is the same sum, but
   * without a small difference of large voltages. Every rank then solves for the whole network,
   * which is as quick as one rank doing so, and spares sending the answer out.
   */
  #step(time: number, step: number, timers?: Timers): void {
    const { ghosts, unknowns } = this;
    this.#toGhosts(ghosts.voltage, 1, unknowns);
    ghosts.step(time, step);
    this.#fromGhosts(unknowns, step, ghosts.rate);
    timers?.phases.lap(timers.reaction);
    this.#share();
    const usual = this.settings.step, length = tidy(step) === tidy(usual) ? usual : step;
    this.iterations += this.diffusion.solve(unknowns, length, this.outside);
    timers?.phases.lap(timers.diffusion);
  }

  /** Gives every rank the others' unknowns. A sum with zeros is exact. */
  #share(): void {
    const { unknowns, first, last, comm } = this.layout;
    if (comm.size === 1) return;
    this.#processor.fetch(this.unknowns);
    comm.reduce("sum", this.unknowns.fill(0, 0, unknowns[first]).fill(0, unknowns[last]));
    this.#processor.store(this.unknowns);
  }

  #readVoltages(elapsed: number): void {
    const { voltage, rate, unknowns: values, layout: { unknowns, first } } = this;
    const perTime = 1 / elapsed;
    for (let k = 0; k < voltage.length; k++) {
      const now = values[unknowns[first + k]];
      rate[k] = (now - voltage[k]) * perTime;
      voltage[k] = now;
    }
  }
}
