/** Long steps for the cells that are calm, between the short steps of a tissue. */
import type { MembraneFields } from "../cells/population.ts";
import { type LongSteps, Sleepers } from "../cells/sleepers.ts";
import type { CellStepper } from "../cells/stepper.ts";
import { RB_AWAKE } from "../native/bindings/stepper.ts";
import type { Team } from "../native/comm.ts";
import { kernels } from "../native/kernels.ts";
import { aligned } from "../native/memory.ts";
import type { Deferred } from "./physics.ts";
import type { Currents } from "./stimuli.ts";

const NOBODY = new Uint8Array(0);

export class Multirate {
  /** The tissue's, but with the cells' own dV/dt for a `rate`, which is held while they sleep. */
  readonly fields: MembraneFields;
  /** This rank's cell steps, long and short. */
  work = 0;
  readonly #populations: Sleepers[] = [];
  readonly #urgent: Uint8Array;

  constructor(
    readonly long: LongSteps,
    private readonly tissue: MembraneFields,
    private readonly owned: number,
    private readonly team: Team,
  ) {
    this.fields = { ...tissue, rate: aligned(owned) };
    this.#urgent = new Uint8Array(owned);
  }

  /** As `new Population`. */
  population(stepper: CellStepper, points: Int32Array): Sleepers {
    const population = new Sleepers(stepper, points, this.team.threads, this.long);
    this.#populations.push(population);
    return population;
  }

  /**
   * Begins the long step from `time`, and says whether all of this rank's cells sleep through it.
   * None does that `currents` are about to touch, and none at all if it is `shocked`.
   */
  settle(time: number, lastStep: number, currents: Currents, shocked: boolean): boolean {
    const marks = this.#urgent, { fields, tissue: { rate } } = this;
    if (shocked) marks.fill(1);
    const urgent = shocked || currents.mark(time, this.long.length, marks) ? marks : NOBODY;
    let awake = 0;
    for (const population of this.#populations) {
      const own = population.settle(fields, rate, urgent, time, lastStep);
      this.work += population.points.length - own;
      awake += own;
    }
    urgent.fill(0);
    return awake === 0;
  }

  /** Once the cells that are awake have stepped, gives the tissue every cell's dV/dt. */
  gather(): void {
    const { fields: { rate, stimulus }, tissue } = this;
    kernels().vectorCombine(this.owned, tissue.rate, 1, rate, 0, rate, this.team.threads);
    for (let k = 0; k < this.#populations.length; k++) {
      this.work += this.#populations[k].awake;
      // A script may add a stimulus in the middle of a long step.
      if (stimulus.length) this.#populations[k].prod(stimulus, tissue.rate);
    }
  }

  /** For each owned point. */
  save(): Deferred {
    return {
      ownRate: () => this.fields.rate.slice(),
      pace: () => {
        const pace = new Float64Array(this.owned);
        for (const { paces, points } of this.#populations) {
          points.forEach((point, cell) => pace[point] = paces[cell]);
        }
        return pace;
      },
    };
  }

  /** After the cells' states. From a run with fixed steps there is only the tissue's `rate`. */
  restore({ rate, ownRate = rate, pace }: Record<string, Float64Array>): void {
    this.fields.rate.fill(0);
    for (const { paces, points } of this.#populations) {
      points.forEach((point, cell) => {
        paces[cell] = pace?.[point] ?? RB_AWAKE;
        this.fields.rate[point] = ownRate[point];
      });
    }
  }
}
