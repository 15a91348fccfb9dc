/** Activation and repolarisation at many points, beat by beat. */
import { RB_ACTIVATED } from "../native/bindings/kernels.ts";
import { HOST, type Processor } from "../native/processor.ts";
import type { Deferred } from "../physics/physics.ts";

/** The n-th beat of each point, in ms; NaN where it has not come, or not ended. */
export interface BeatMaps {
  /** The upward crossing of the threshold. */
  activation: Float64Array;
  /** From then until the voltage is back by 90% of the beat's amplitude. */
  apd90: Float64Array;
}

export class Beats {
  /** As many as the busiest of these points has had. */
  readonly maps: BeatMaps[] = [];
  readonly #counts: Int32Array;
  readonly #phase: Uint8Array;
  readonly #peak: Float64Array;
  readonly #baseline: Float64Array;
  readonly #trough: Float64Array;
  readonly #events: Int32Array;
  readonly #times: Float64Array;

  /** `voltage` and `rate` are live; `rate` is the mean dV/dt of the last step. */
  constructor(
    private readonly voltage: Float64Array,
    private readonly rate: Float64Array,
    private readonly threshold: number,
    private readonly threads = 1,
    private readonly processor: Processor = HOST,
  ) {
    const count = voltage.length;
    this.#counts = new Int32Array(count);
    this.#phase = new Uint8Array(count);
    this.#peak = new Float64Array(count);
    this.#baseline = new Float64Array(count);
    this.#trough = voltage.slice();
    this.#events = new Int32Array(count);
    this.#times = new Float64Array(count);
  }

  /** How many of the points have been activated. */
  get activated(): number {
    return this.#counts.reduce((sum, beats) => sum + Math.sign(beats), 0);
  }

  /** The maps of beat number `beat`, from 0, even if none of these points has had it. */
  mapsOf(beat: number): BeatMaps {
    const unset = (): Float64Array => new Float64Array(this.voltage.length).fill(NaN);
    return this.maps[beat] ?? { activation: unset(), apd90: unset() };
  }

  /** With the maps of `beats` beats. */
  save(beats = this.maps.length): Deferred {
    const arrays: Deferred = {};
    for (const [name, values] of Object.entries(this.#progress())) {
      this.processor.fetch(values);
      arrays[name] = () => new Float64Array(values);
    }
    for (let beat = 0; beat < beats; beat++) {
      for (const name of ["activation", "apd90"] as const) {
        arrays[`${name} ${beat}`] = () => this.mapsOf(beat)[name].slice();
      }
    }
    return arrays;
  }

  /** Before the first step. */
  restore(arrays: Record<string, ArrayLike<number>>): void {
    for (const [name, values] of Object.entries(this.#progress())) values.set(arrays[name]);
    for (let beat = 0; `activation ${beat}` in arrays; beat++) {
      const { activation, apd90 } = this.maps[beat] = this.mapsOf(beat);
      activation.set(arrays[`activation ${beat}`]);
      apd90.set(arrays[`apd90 ${beat}`]);
    }
  }

  #progress() {
    return {
      counts: this.#counts,
      phase: this.#phase,
      peak: this.#peak,
      baseline: this.#baseline,
      trough: this.#trough,
    };
  }

  /** Takes in a step that has just ended at `time`. */
  follow(time: number, step: number): void {
    const found = this.processor.loops.beatsFollow(
      this.voltage.length,
      this.voltage,
      this.rate,
      time,
      step,
      this.threshold,
      this.#phase,
      this.#peak,
      this.#baseline,
      this.#trough,
      this.#events,
      this.#times,
      this.threads,
    );
    for (let k = 0; k < found; k++) {
      const point = this.#events[k] >> 1;
      if (this.#events[k] % 2 === RB_ACTIVATED) {
        const beat = this.#counts[point]++;
        (this.maps[beat] ??= this.mapsOf(beat)).activation[point] = this.#times[k];
      } else {
        const { activation, apd90 } = this.maps[this.#counts[point] - 1];
        apd90[point] = this.#times[k] - activation[point];
      }
    }
  }
}
