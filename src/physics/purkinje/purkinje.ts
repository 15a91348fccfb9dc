/** A Purkinje network by itself. */
import type { Offload } from "../../cells/device.ts";
import type { Context } from "../../scenario/context.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { Clock } from "../clock.ts";
import { Phases } from "../phases.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import type { Conduction } from "./conduction.ts";
import { NetworkDomain } from "./domain.ts";
import { stimulate } from "./stimuli.ts";

export class Purkinje implements Physics {
  readonly space: NetworkDomain;
  readonly clock: Clock;
  readonly phases: Phases = new Phases("reaction", "diffusion");
  readonly unknowns: number;
  readonly cells: number;
  readonly voltage: Float64Array;
  readonly rate: Float64Array;

  /** Takes over `conduction` and `offload`. */
  constructor(
    readonly conduction: Conduction,
    private readonly context: Context,
    readonly offload?: Offload,
  ) {
    this.space = new NetworkDomain(conduction.layout, context);
    this.clock = new Clock(conduction.settings.step);
    this.unknowns = conduction.unknowns.length;
    this.cells = conduction.layout.nodes.length;
    this.voltage = conduction.voltage;
    this.rate = conduction.rate;
  }

  get solver(): Physics["solver"] {
    const { diffusion, iterations } = this.conduction;
    return { type: diffusion.method, meanIterations: iterations / (this.clock.steps || 1) };
  }

  carriesMembrane(): boolean {
    return true;
  }

  snapshot(): Record<string, Float64Array> {
    return { voltage: this.voltage };
  }

  stimulate(stimulus: Stimulus, key: PropertyKey[]): Stimulus {
    return stimulate(this.conduction, this.space, stimulus, key, this.context);
  }

  advance(to: number, afterStep: (step: number) => void): void {
    const { clock, conduction, phases } = this;
    const timers = { phases, reaction: "reaction", diffusion: "diffusion" };
    try {
      while (!clock.reached(to)) {
        const { time } = clock, step = clock.tick(to);
        phases.start();
        conduction.advance(time, step, timers);
        afterStep(step);
      }
    } finally {
      // A value that is not finite also breaks the linear solver, and is the cause to report.
      conduction.ghosts.checkFinite();
    }
  }

  save(): PhysicsState {
    const { numbers, tables } = this.conduction.save(), { time, steps } = this.clock;
    return { numbers: { ...numbers, time, steps }, arrays: {}, tables };
  }

  restore(state: PhysicsState): void {
    this.clock.time = state.numbers.time;
    this.clock.steps = state.numbers.steps;
    this.conduction.restore(state);
  }

  [Symbol.dispose](): void {
    this.conduction[Symbol.dispose]();
    this.offload?.[Symbol.dispose]();
  }
}
