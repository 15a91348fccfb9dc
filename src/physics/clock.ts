/** Times closer than this share of a step are the same. */
const SAME = 1e-6;

/** Drops the rounding from a time in ms, so that equal times and steps are the same number. */
export function tidy(time: number): number {
  return Math.round(time * 1e10) / 1e10;
}

/**
 * Time on a grid of equal steps. A target between two grid times cuts that step in two, so where
 * a run pauses has no effect on its other steps.
 */
export class Clock {
  time = 0;
  steps = 0;

  /** `stride` steps make a long one, and those lie on a grid too. */
  constructor(readonly step: number, readonly stride = 1) {}

  /** Whether a long step begins now. */
  get atStride(): boolean {
    const steps = this.time / this.step;
    return Math.abs(steps - this.stride * Math.round(steps / this.stride)) <= SAME;
  }

  /** The first time from `time` on at which a pause cuts no step, short or long. */
  pauseFrom(time: number): number {
    return Math.ceil((time / this.step - SAME) / this.stride) * this.stride * this.step;
  }

  /** The last such time within `count` steps, or else the first. */
  pauseWithin(count: number): number {
    return this.pauseFrom(this.ahead(Math.max(1, count - this.stride + 1)));
  }

  /** The grid time `count` steps ahead; a step that has begun counts as one. */
  ahead(count: number): number {
    return (Math.floor(this.time / this.step + SAME) + count) * this.step;
  }

  reached(time: number): boolean {
    return time - this.time <= SAME * this.step;
  }

  /** Takes a long step, unless it would pass `target`, and says whether it did. */
  leap(target: number): boolean {
    const next = this.ahead(this.stride);
    if (next - target > SAME * this.step) return false;
    this.time = next;
    this.steps++;
    return true;
  }

  /** Moves one step towards `target`, which is not yet reached, and returns the step's length. */
  tick(target: number): number {
    const { time, step } = this, next = this.ahead(1);
    this.time = next - target > SAME * step ? target : next;
    this.steps++;
    return Math.abs(this.time - time - step) <= SAME * step ? step : this.time - time;
  }
}
