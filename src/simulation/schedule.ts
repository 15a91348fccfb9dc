/** When a run needs a checkpoint: by its own time, by the wall clock, or for a signal. */
import type { Comm } from "../native/comm.ts";
import { system } from "../native/system.ts";
import type { Clock } from "../physics/clock.ts";
import { periodOf } from "../results/traces.ts";
import type { Settings } from "./settings.ts";

/** How many runs of this process are catching signals. */
let catching = 0;

/** While it is held, the signals that would end the process ask for a stop instead. */
export function catchSignals(): Disposable {
  let held = true;
  if (catching++ === 0) system().signalsCatch();
  return {
    [Symbol.dispose]() {
      if (held && --catching === 0) system().signalsRelease();
      held = false;
    },
  };
}

export class Schedule {
  /** The simulated time and the moment of the last checkpoint, or of the start. */
  #time: number;
  #moment = performance.now();

  constructor(
    private readonly comm: Comm,
    private readonly clock: Clock,
    private readonly settings: Settings["checkpoint"],
  ) {
    this.#time = clock.time;
  }

  /** The end of the step in which the next falls due. No step is cut short for a checkpoint. */
  get next(): number {
    const { every } = this.settings;
    return every ? this.clock.pauseFrom((periodOf(this.#time, every) + 1) * every) : Infinity;
  }

  /** Collective. */
  confer(): { due: boolean; signalled: boolean } {
    const overdue = performance.now() - this.#moment >= this.settings.wallTime;
    const [late, signal] = this.comm.reduce(
      "max",
      Float64Array.of(+overdue, system().signalsCaught()),
    );
    return { due: late > 0 || signal > 0 || this.clock.reached(this.next), signalled: signal > 0 };
  }

  taken(): void {
    [this.#time, this.#moment] = [this.clock.time, performance.now()];
  }
}
