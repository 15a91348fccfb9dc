/** The extracellular potential of a stored voltage: (Kᵢ + Kₑ) φ = −Kᵢ V, one solve a step. */
import { brief, RunError } from "../../input/error.ts";
import { lastAtMost } from "../../native/route.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import type { Space } from "../../spaces/space.ts";
import type { Coupling } from "../bidomain/extracellular.ts";
import { Clock } from "../clock.ts";
import { Phases } from "../phases.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import type { Frames } from "./frames.ts";

const NO_ELECTRODES = new Float64Array(0);
/** In ms: more than rounding. */
export const SAME_TIME = 1e-6;

export class Forward implements Physics {
  readonly clock: Clock;
  readonly phases: Phases = new Phases("reading", "potential");
  readonly unknowns: number;
  readonly cells: number;
  readonly voltage: Float64Array;
  readonly rate: Float64Array;
  /** Its mean over the body is zero. */
  readonly extracellular: { values: Float64Array; time: number };
  readonly #whole: Float64Array;
  readonly #currents: Float64Array;
  /** φ as the solver left it, which is the next solve's guess. */
  readonly #solved: Float64Array;
  readonly #isTissue: Uint8Array;
  /** The frames around the present, by number. */
  #held = new Map<number, Float64Array>();
  #iterations = 0;

  /** Takes over its arguments, and starts at the first frame. Collective. */
  constructor(
    readonly space: Space,
    private readonly conductor: Pick<Coupling, "inside" | "potential" | "volumes">,
    private readonly frames: Frames,
    step: number,
  ) {
    const { halo } = space, { comm, owned } = halo;
    [this.#whole, this.#currents, this.#solved] = [halo.vector(), halo.vector(), halo.vector()];
    [this.voltage, this.rate] = [this.#whole.subarray(0, owned), new Float64Array(owned)];
    [this.unknowns, this.cells] = [comm.sum(owned), comm.sum(frames.points.length)];
    this.extracellular = { values: new Float64Array(owned), time: -Infinity };
    this.#isTissue = new Uint8Array(owned);
    for (const point of frames.points) this.#isTissue[point] = 1;
    this.clock = new Clock(step);
    this.clock.time = frames.times[0];
    this.#follow(Infinity);
  }

  get solver(): Physics["solver"] {
    return {
      type: this.conductor.potential.method,
      meanIterations: this.#iterations / (this.clock.steps + 1),
    };
  }

  carriesMembrane(point: number): boolean {
    return this.#isTissue[point] === 1;
  }

  snapshot(): Record<string, Float64Array> {
    const voltage = this.voltage.map((v, point) => this.carriesMembrane(point) ? v : NaN);
    return { voltage, extracellular: this.extracellular.values };
  }

  /** The stored voltage has felt the stimuli already. */
  stimulate(stimulus: Stimulus): Stimulus {
    return stimulus;
  }

  advance(to: number, afterStep: (step: number) => void): void {
    const last = this.frames.times.at(-1)!;
    if (to > last + SAME_TIME) {
      throw new RunError(`The stored voltage ends at ${brief(last, 10)} ms.`);
    }
    while (!this.clock.reached(to)) {
      const step = this.clock.tick(to);
      this.#follow(step);
      afterStep(step);
    }
  }

  save(): PhysicsState {
    const { time, steps } = this.clock, potential = this.#solved.slice(0, this.voltage.length);
    return { numbers: { time, steps, iterations: this.#iterations }, arrays: { potential } };
  }

  restore({ numbers, arrays }: PhysicsState): void {
    [this.clock.time, this.clock.steps] = [numbers.time, numbers.steps];
    this.#solved.set(arrays.potential);
    this.#follow(Infinity);
    this.#iterations = numbers.iterations;
  }

  [Symbol.dispose](): void {
    for (const part of [this.frames, this.conductor.potential, this.space]) part[Symbol.dispose]();
  }

  /** Brings the fields to the clock's time, `step` after their last. */
  #follow(step: number): void {
    this.phases.start();
    this.#interpolate(step);
    this.phases.lap("reading");
    const { space: { halo }, conductor: { inside, potential, volumes }, extracellular } = this;
    const solved = this.#solved, sums = new Float64Array(2);
    inside(this.#currents, 0, this.#whole, 1, halo.update(this.#whole));
    this.#iterations += potential.solve(this.#currents, NO_ELECTRODES, solved);
    for (let point = 0; point < halo.owned; point++) {
      sums[0] += volumes[point] * solved[point];
      sums[1] += volumes[point];
    }
    const [total, volume] = halo.comm.reduce("sum", sums);
    for (let point = 0; point < halo.owned; point++) {
      extracellular.values[point] = solved[point] - total / volume;
    }
    extracellular.time = this.clock.time;
    this.phases.lap("potential");
  }

  /** The voltage is linear between two frames. */
  #interpolate(step: number): void {
    const { frames, rate, voltage, clock: { time } } = this, { points, times } = frames;
    const first = Math.max(0, lastAtMost(times, time - SAME_TIME));
    const share = (time - times[first]) / (times[first + 1] - times[first]);
    this.#held = new Map(
      [first, first + 1].map((frame) => [frame, this.#held.get(frame) ?? frames.read(frame)]),
    );
    const [before, after] = this.#held.values();
    for (let k = 0; k < points.length; k++) {
      const now = before[k] + share * (after[k] - before[k]);
      rate[points[k]] = (now - voltage[points[k]]) / step;
      voltage[points[k]] = now;
    }
  }
}
