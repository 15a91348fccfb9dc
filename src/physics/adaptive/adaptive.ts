/**
 * Monodomain or bidomain on a mesh that adapts. Each lap is computed ahead and then played back,
 * so results never see a pass that was rejected, and where a run pauses has no effect on it.
 */
import { brief, InputError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { Clock } from "../clock.ts";
import type { Phases } from "../phases.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import type { ActivationMap } from "./activation.ts";
import { type Lap, Laps, type Start } from "./laps.ts";
import type { Problem } from "./problem.ts";
import { listsOf, startFrom } from "./saving.ts";
import { releaseFields } from "./stage.ts";
import type { View } from "./view.ts";

/** In mV. A lap that is taken again from a checkpoint should come this close to the saved voltage. */
const REPEATED = 5;

export class Adaptive implements Physics {
  readonly clock: Clock;
  readonly phases: Phases;
  readonly cells: number;
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  readonly logs: Physics["logs"];
  probed: Float64Array = new Float64Array(0);
  extracellular?: { values: Float64Array; time: number };
  /** A lap that fails leaves the one before it whole. */
  readonly resumable = true;
  readonly #laps: Laps;
  readonly #watched: string[];
  #lap: Lap;
  /** Over the laps before this one. */
  #totals = { iterations: 0, solves: 0, unknowns: 0 };
  /** The same, with this lap's. */
  #sofar = this.#totals;
  #row = [0, 0, 0, 0];
  #room: Float64Array[] = [];

  /** Takes over `space`. Collective. */
  constructor(
    private readonly problem: Problem,
    readonly space: View,
    readonly files?: ActivationMap,
  ) {
    const { bidomain, context: { comm }, phases, step } = problem, { owned } = space.mesh;
    [this.clock, this.phases, this.cells] = [new Clock(step), phases, comm.sum(owned)];
    [this.voltage, this.rate] = [new Float64Array(owned), new Float64Array(owned)];
    this.#watched = [
      "voltage",
      ...bidomain ? ["extracellular"] : [],
      ...files ? [files.field] : [],
    ];
    this.#laps = new Laps(problem, this.#watched);
    this.logs = {
      adaptivity: {
        columns: ["unknowns", "leaves", "passes", "iterations"],
        read: () => this.#row,
      },
    };
    space.onProbes = () => {
      this.probed = new Float64Array(space.probeCount);
      if (bidomain) this.extracellular = { values: this.probed.slice(), time: this.clock.time };
      this.#show();
    };
    phases.start();
    this.#lap = this.#enter(this.#standing(this.#laps.atRest()));
    space.onProbes();
  }

  /** The most that a lap has had. */
  get unknowns(): number {
    return this.#sofar.unknowns;
  }

  get solver(): Physics["solver"] {
    const { iterations, solves } = this.#sofar;
    return { type: this.#lap.next.stage.solver.method, meanIterations: iterations / (solves || 1) };
  }

  carriesMembrane(): boolean {
    return true;
  }

  snapshot(): Record<string, Float64Array> {
    const { problem: { bidomain, scheme }, space } = this, { forest } = this.#lap.next.stage;
    return {
      voltage: this.voltage,
      ...bidomain &&
        { extracellular: space.atNodes(forest, this.#blocksNow("extracellular")).slice() },
      level: space.leavesAtNodes(forest, scheme.levelOf).slice(),
    };
  }

  stimulate(stimulus: Stimulus, key: PropertyKey[]): Stimulus {
    this.problem.stimuli.add(stimulus, key);
    this.phases.start();
    const { start, next } = this.#lap;
    if (!this.#atEnd()) this.#lap = this.#enter(this.#laps.run(start, next.stage));
    return stimulus;
  }

  advance(to: number, afterStep: (step: number) => void): void {
    const { clock, phases, rate, voltage } = this;
    while (!clock.reached(to)) {
      phases.start();
      if (this.#atEnd()) {
        const lap = this.#laps.run(this.#lap.next);
        this.#totals = this.#sofar;
        releaseFields(this.#lap.frames.slice(1));
        this.#lap = this.#enter(lap);
      }
      const step = clock.tick(to), [frame, share] = this.#position();
      rate.set(voltage);
      this.#show();
      kernels().vectorCombine(rate.length, rate, 1 / step, voltage, -1 / step, rate, 1);
      if (this.files && share === 0) {
        const { frames, next: { stage } } = this.#lap, { field } = this.files;
        const [before, after] = [frame - 1, frame].map((k) => frames[k][field]);
        this.files.follow(stage.space, before, after, clock.time - clock.step, clock.step);
      }
      phases.lap("sampling");
      afterStep(step);
    }
  }

  /** Within a lap, this is the lap's start, from which it is taken again. */
  save(): PhysicsState {
    const { time, steps } = this.clock,
      atEnd = this.#atEnd(),
      start = this.#lap[atEnd ? "next" : "start"];
    return {
      numbers: {
        time,
        steps,
        lapTime: start.first * this.clock.step,
        ...atEnd ? this.#sofar : this.#totals,
      },
      arrays: { voltage: this.voltage.slice(), rate: this.rate.slice() },
      lists: { ...listsOf(start), ...this.files?.save() },
    };
  }

  restore({ numbers, arrays, lists = {} }: PhysicsState): void {
    const { clock, problem, voltage } = this,
      { time, steps, lapTime, iterations, solves, unknowns } = numbers;
    const first = Math.round(lapTime / clock.step), names = Object.keys(this.#lap.next.fields);
    if (Math.abs(first * clock.step - lapTime) > 1e-6 * clock.step) {
      const reason = `should divide ${brief(lapTime, 10)} ms, where the checkpoint's lap starts.`;
      throw new InputError(reason, { key: ["time", "step"] });
    }
    [clock.time, clock.steps, this.#totals] = [time, steps, { iterations, solves, unknowns }];
    this.phases.start();
    this.#lap = this.#enter(this.#standing(startFrom(lists, first, names, problem, this.#laps)));
    // With a shorter lap than the checkpoint's, its time may be several laps on.
    while (time - this.#lap.next.first * clock.step > 1e-6 * clock.step) {
      this.#totals = this.#sofar;
      this.#lap = this.#enter(this.#laps.run(this.#lap.next));
    }
    this.#show();
    const gap = voltage.reduce((most, v, k) => Math.max(most, Math.abs(v - arrays.voltage[k])), 0);
    if (problem.context.comm.max(gap) > REPEATED) {
      problem.context.warn(
        `The checkpoint is within a lap, which was taken again from ${
          brief(lapTime, 10)
        } ms and gave ` +
          "other voltages. Keep the stimuli of that time, or stop the first run at the end of a lap.",
      );
    }
    this.rate.set(arrays.rate);
    this.files?.restore(lists);
  }

  [Symbol.dispose](): void {
    this.#laps[Symbol.dispose]();
    this.space[Symbol.dispose]();
  }

  /** A lap of no steps. */
  #standing(start: Start): Lap {
    return { start, next: start, frames: [start.fields], iterations: 0, passes: 0 };
  }

  #enter(lap: Lap): Lap {
    const { forest, space } = lap.next.stage, steps = lap.frames.length - 1, totals = this.#totals;
    const unknowns = space.unknowns * (this.problem.bidomain ? 2 : 1);
    this.#sofar = {
      iterations: totals.iterations + lap.iterations,
      solves: totals.solves + steps,
      unknowns: Math.max(totals.unknowns, unknowns),
    };
    this.#row = [
      unknowns,
      forest.comm.sum(forest.leaves.length),
      lap.passes,
      lap.iterations / (steps || 1),
    ];
    this.#room = [space.halo.vector(), space.blocks()];
    return lap;
  }

  #atEnd(): boolean {
    return this.clock.reached(this.#lap.next.first * this.clock.step);
  }

  /** The lap's last frame that the clock has reached, and the share of a step since. */
  #position(): [frame: number, share: number] {
    const steps = this.clock.time / this.clock.step - this.#lap.start.first,
      frame = Math.floor(steps + 1e-6);
    return [frame, steps - frame > 1e-6 ? steps - frame : 0];
  }

  #blocksNow(name: string): Float64Array {
    const { frames, next: { stage: { space } } } = this.#lap, [frame, share] = this.#position();
    const [free, blocks] = this.#room,
      [before, after] = [frames[frame], frames[frame + Math.ceil(share)]];
    kernels().vectorCombine(space.halo.owned, free, 1 - share, before[name], share, after[name], 1);
    return space.expand(free, blocks);
  }

  #show(): void {
    const { extracellular, space } = this,
      { forest } = this.#lap.next.stage,
      blocks = this.#blocksNow("voltage");
    this.voltage.set(space.atNodes(forest, blocks));
    this.probed.set(space.atProbes(forest, blocks));
    if (!extracellular) return;
    extracellular.values.set(space.atProbes(forest, this.#blocksNow("extracellular")));
    extracellular.time = this.clock.time;
  }
}
