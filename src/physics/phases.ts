/** The seconds that this rank has spent in each phase of a method, for the summary. */
export class Phases {
  readonly seconds: Record<string, number> = {};
  #last = 0;

  constructor(...names: string[]) {
    this.add(...names);
  }

  /** Every rank must add the same names in the same order. */
  add(...names: string[]): void {
    for (const name of names) this.seconds[name] ??= 0;
  }

  start(): void {
    this.#last = performance.now();
  }

  /** Counts the time since `start` or the last lap towards `name`. */
  lap(name: string): void {
    const now = performance.now();
    this.seconds[name] += (now - this.#last) / 1000;
    this.#last = now;
  }
}
