/** The fields that a step solves for, with their values a step earlier. */
import type { Halo } from "../../native/halo.ts";

export class Unknowns {
  readonly #fields: { name: string; now: Float64Array; earlier: Float64Array }[] = [];

  constructor(private readonly halo: Halo) {}

  /** `now` is a live vector of the halo, which is returned. */
  add(name: string, now: Float64Array): Float64Array {
    this.#fields.push({ name, now, earlier: now.slice(0, this.halo.owned) });
    return now;
  }

  /**
   * Moves the owned values on by `share` of their last change, as a guess. From the last values
   * themselves, every solve would stop a little short, and slow changes would lag.
   */
  extrapolate(share: number): void {
    for (const { now, earlier } of this.#fields) {
      for (let point = 0; point < earlier.length; point++) {
        const value = now[point];
        now[point] += share * (value - earlier[point]);
        earlier[point] = value;
      }
    }
  }

  /** Collective. */
  updateGhosts(): void {
    for (const { now } of this.#fields) this.halo.update(now);
  }

  save(): Record<string, Float64Array> {
    return Object.fromEntries(this.#fields.flatMap(({ name, now, earlier }) => [
      [name, now.slice(0, earlier.length)],
      [`earlier/${name}`, earlier.slice()],
    ]));
  }

  restore(arrays: Record<string, Float64Array>): void {
    for (const { name, now, earlier } of this.#fields) {
      now.set(arrays[name]);
      earlier.set(arrays[`earlier/${name}`]);
    }
  }
}
