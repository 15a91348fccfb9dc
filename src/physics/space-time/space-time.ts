/**
 * Monodomain or bidomain on slabs of space and time. Each slab is solved ahead and then played back
 * at the shortest step, so where a run pauses has no effect on it.
 */
import { brief } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { centred, type Cut, valuesAt } from "../../spaces/slab/history.ts";
import type { View } from "../adaptive/view.ts";
import { Clock } from "../clock.ts";
import type { Phases } from "../phases.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import type { Problem } from "./problem.ts";
import { finestOf } from "./settings.ts";
import { type Slab, Slabs, type Start } from "./slabs.ts";
import type { Pulses } from "./stimuli.ts";
import { listsOf, traceAtRest, traceFrom } from "./traces.ts";

/** In mV. A slab that is solved again from a checkpoint should come this close to the saved voltage. */
const REPEATED = 5;

const COLUMNS = [
  ...["unknowns", "leaves", "passes", "halvings", "newton_steps", "iterations"],
  ...["slab_ms", "shortest_step_ms", "longest_step_ms"],
];

export class SpaceTime implements Physics {
  readonly clock: Clock;
  readonly phases: Phases;
  readonly cells: number;
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  readonly logs: Physics["logs"];
  probed: Float64Array = new Float64Array(0);
  extracellular?: { values: Float64Array; time: number };
  /** A slab that fails leaves the one before it whole. */
  readonly resumable = true;
  readonly #slabs: Slabs;
  #next: Start;
  /** The one that ends at `#next`, unless the run began there. */
  #slab?: Slab;
  /** Over the slabs before that one, and with it. */
  #before = { iterations: 0, solves: 0, unknowns: 0 };
  #totals = this.#before;
  #row: number[] = COLUMNS.map(() => 0);

  /** Takes over `space`. Collective. */
  constructor(
    private readonly problem: Problem,
    readonly space: View,
    private readonly pulses: Pulses,
    private readonly warn: (message: string) => void,
  ) {
    const { phases, settings, slab, team: { comm } } = problem, { owned } = space.mesh;
    this.clock = new Clock(slab / finestOf(settings));
    [this.phases, this.cells] = [phases, comm.sum(owned)];
    [this.voltage, this.rate] = [new Float64Array(owned), new Float64Array(owned)];
    this.logs = { adaptivity: { columns: COLUMNS, read: () => this.#row } };
    this.#slabs = new Slabs(problem);
    this.#next = { time: 0, trace: traceAtRest(problem), reach: slab };
    phases.start();
    this.#totals = {
      ...this.#totals,
      unknowns: this.#slabs.firstNodes() * this.#next.trace.fields.length,
    };
    space.onProbes = () => {
      this.probed = new Float64Array(space.probeCount);
      if (settings.form) {
        this.extracellular = { values: this.probed.slice(), time: this.clock.time };
      }
      this.#show();
    };
    space.onProbes();
  }

  /** The most that a slab has had: the potentials and the states, at its free nodes. */
  get unknowns(): number {
    return this.#totals.unknowns;
  }

  get solver(): Physics["solver"] {
    const { iterations, solves } = this.#totals;
    return { type: this.#slabs.method, meanIterations: iterations / (solves || 1) };
  }

  carriesMembrane(): boolean {
    return true;
  }

  snapshot(): Record<string, Float64Array> {
    const { problem: { settings, slab }, space } = this, [forest, blocks] = this.#now();
    const duration = this.#slab?.duration ?? slab, euler = settings.inTime === "euler";
    return {
      voltage: this.voltage,
      ...settings.form && { extracellular: space.atNodes(forest, blocks[1]).slice() },
      level: space.leavesAtNodes(forest, ({ level }) => level).slice(),
      step: space.leavesAtNodes(
        forest,
        ({ cells, level }) => duration / (euler ? finestOf(settings) : cells << level),
      ).slice(),
    };
  }

  stimulate(stimulus: Stimulus, key: PropertyKey[]): Stimulus {
    this.pulses.add(stimulus, key);
    if (!this.#atEnd()) this.#solve(this.#slab!.from, this.#before);
    return stimulus;
  }

  advance(to: number, afterStep: (step: number) => void): void {
    const { clock } = this;
    while (!clock.reached(to)) {
      const ahead = clock.ahead(1);
      // Slabs that were halved may be shorter than a step. If one fails, the clock goes to its start.
      try {
        while (Math.min(to, ahead) - this.#next.time > 1e-6 * clock.step) {
          this.#solve(this.#next, this.#totals);
        }
      } catch (error) {
        if (!this.#atEnd()) this.#tick(this.#next.time, afterStep);
        throw error;
      }
      this.#tick(to, afterStep);
    }
  }

  /** Within a slab, this is the slab's start, from which it is solved again. */
  save(): PhysicsState {
    const { steps, time } = this.clock,
      atEnd = this.#atEnd(),
      start = atEnd ? this.#next : this.#slab!.from;
    return {
      numbers: {
        time,
        steps,
        slabTime: start.time,
        reach: start.reach,
        ...atEnd ? this.#totals : this.#before,
      },
      arrays: { voltage: this.voltage.slice(), rate: this.rate.slice() },
      lists: listsOf(this.problem, start.trace),
    };
  }

  restore({ arrays, lists = {}, numbers }: PhysicsState): void {
    const { clock, problem, voltage } = this,
      { iterations, reach, slabTime, solves, steps, time, unknowns } = numbers;
    this.#next = {
      time: slabTime,
      trace: traceFrom(problem, lists),
      reach: Math.min(reach, problem.slab),
    };
    [clock.time, clock.steps, this.#slab, this.#totals] = [time, steps, undefined, {
      iterations,
      solves,
      unknowns,
    }];
    while (time - this.#next.time > 1e-6 * clock.step) this.#solve(this.#next, this.#totals);
    this.#show();
    this.rate.set(arrays.rate);
    const gap = voltage.reduce((most, v, k) => Math.max(most, Math.abs(v - arrays.voltage[k])), 0);
    if (problem.team.comm.max(gap) <= REPEATED) return;
    this.warn(
      `The checkpoint is within a slab, which was solved again from ${
        brief(slabTime, 10)
      } ms and ` +
        "gave other voltages. Keep the stimuli of that time, or stop the first run at the end of a slab.",
    );
  }

  [Symbol.dispose](): void {
    this.#slabs[Symbol.dispose]();
    this.space[Symbol.dispose]();
  }

  #solve(from: Start, before: { iterations: number; solves: number; unknowns: number }): void {
    this.phases.start();
    const slab = this.#slabs.run(from), { duration, mesh, total } = slab;
    const unknowns = slab.nodes * from.trace.fields.length;
    [this.#slab, this.#next, this.#before] = [slab, slab.next, before];
    this.#totals = {
      iterations: before.iterations + total.iterations,
      solves: before.solves + total.steps,
      unknowns: Math.max(before.unknowns, unknowns),
    };
    this.#row = [
      ...[unknowns, mesh.forest.comm.sum(mesh.prisms.length), slab.passes, slab.failures],
      ...[
        total.mostSteps,
        total.mostIterations,
        duration,
        duration * mesh.shortest,
        duration * mesh.longest,
      ],
    ];
  }

  #tick(to: number, afterStep: (step: number) => void): void {
    const { clock, phases, rate, voltage } = this;
    phases.start();
    const step = clock.tick(to);
    rate.set(voltage);
    this.#show();
    kernels().vectorCombine(rate.length, rate, 1 / step, voltage, -1 / step, rate, 1);
    phases.lap("sampling");
    afterStep(step);
  }

  #atEnd(): boolean {
    return this.clock.reached(this.#next.time);
  }

  /** A forest in space, and the blocks of the potentials on it. At a slab's end they are its top. */
  #now(): [Cut["forest"], Float64Array[]] {
    if (this.#atEnd()) return [this.#next.trace.forest, this.#next.trace.fields];
    const { duration, fields, mesh, start } = this.#slab!;
    // Rounded, so that a time on the border of two leaves always goes to the earlier.
    const share = Math.round((this.clock.time - start) / duration * 2 ** 30) / 2 ** 30,
      cut = mesh.cutAt(share);
    const [voltage, outside] = fields.map((values) => valuesAt(cut, share, values));
    return [cut.forest, outside ? [voltage, centred(cut, outside)] : [voltage]];
  }

  #show(): void {
    const { extracellular, space } = this, [forest, blocks] = this.#now();
    this.voltage.set(space.atNodes(forest, blocks[0]));
    this.probed.set(space.atProbes(forest, blocks[0]));
    if (!extracellular) return;
    extracellular.values.set(space.atProbes(forest, blocks[1]));
    extracellular.time = this.clock.time;
  }
}
