/** The levels that exist, and how they move. */
import { brief, RunError } from "../../input/error.ts";
import { spareMemoryMb } from "../../native/memory.ts";
import { type Box, grown, scaled } from "../../spaces/amr/box.ts";
import { Composite, type Stack } from "../../spaces/amr/composite.ts";
import { Layout } from "../../spaces/amr/layout.ts";
import { Level } from "../../spaces/amr/level.ts";
import { finerBoxes, LONGEST_PATCH } from "../../spaces/amr/nesting.ts";
import { Links } from "../../spaces/composite/links.ts";
import type { Phases } from "../phases.ts";
import { erringCells } from "./estimate.ts";
import { type Problem, stepOf } from "./problem.ts";
import type { Stimuli } from "./stimuli.ts";
import { fieldNames, Tier } from "./tier.ts";

/** A level's finer ones are placed for this many of its steps. */
const REGRID_STEPS = 2;

/** For a node of a level, with so many fields: the old level, the new, the estimate and the solver. */
export const bytesPerNode = (fields: number): number => 8 * (3 * fields + 16);

/** A tier in the hierarchy. */
export interface Rung {
  tier: Tier;
  /** Of this level and those below it, with their voltages. */
  composite: Composite;
  voltages: Stack;
  /** Until when the finer levels may stay where they are. */
  placedUntil: number;
}

/** All methods are collective. */
export class Hierarchy implements Disposable {
  readonly rungs: Rung[] = [];
  /** Steps of single nodes, over all ranks, with those of the error estimate. */
  updates = 0;
  readonly #mostNodes: number;

  constructor(
    private readonly problem: Problem,
    private readonly stimuli: Stimuli,
    private readonly phases: Phases,
  ) {
    const { context: { comm }, ground, muscles } = problem;
    this.#mostNodes = comm.size * spareMemoryMb(comm) * 2 ** 20 /
      bytesPerNode(fieldNames(muscles).length);
    this.place(0, ground.boxes(2 * LONGEST_PATCH[ground.dimension]));
  }

  get levels(): Level[] {
    return this.rungs.map(({ tier }) => tier.level);
  }

  /** Over all ranks and levels. */
  get nodes(): number {
    return this.levels.reduce((sum, { layout }) => sum + layout.nodes, 0);
  }

  /** Puts a level of new cells on the one below, in place of all that were there. */
  place(l: number, boxes: Box[]): Tier {
    const { context, ground, settings: { ratio } } = this.problem;
    this.#dispose(this.rungs.splice(l));
    const below = this.rungs.at(-1)?.tier.level, layout = new Layout(boxes, context.comm);
    if (this.nodes + layout.nodes > this.#mostNodes) {
      throw new RunError(
        `Level ${l} would have ${brief(layout.nodes)} nodes, and the memory holds ${
          brief(this.#mostNodes)
        }.\n` +
          "  Use more machines, fewer method.levels or a larger method.tolerance.",
      );
    }
    const level = new Level(ground, ratio ** -l, layout, context, below);
    const tier = new Tier(level, this.problem, this.stimuli),
      composite = new Composite([...this.levels, level]);
    below?.coverWith(level);
    this.rungs.push({ tier, composite, voltages: composite.stack(), placedUntil: 0 });
    return tier;
  }

  /** Places every level above `first` anew, from the coarsest. All of them have reached `time`. */
  regrid(first: number, time: number): void {
    const { phases, problem, rungs, stimuli } = this,
      { fullness, levels, ratio } = problem.settings;
    const former = rungs.map(({ tier }) => tier), retired = rungs.splice(first + 1);
    try {
      for (let l = first; l < levels - 1; l++) {
        const { tier } = rungs[l], step = stepOf(problem, l), span = REGRID_STEPS * step;
        const [erring, updates] = erringCells(tier, problem, stimuli, time, step);
        this.updates += updates;
        rungs[l].placedUntil = time + span;
        phases.lap("estimate");
        // A front that only finer levels resolve must not leave them, whatever this one makes of it.
        const ahead = former[l + 2]?.level.layout.boxes.map((box) =>
          grown(scaled(box, ratio ** -2), 1)
        ) ?? [];
        const wanted = [...erring, ...stimuli.touched(tier.level, time, span), ...ahead];
        const boxes = finerBoxes(tier.level, wanted, ratio, fullness);
        if (boxes.length === 0) break;
        fill(this.place(l + 1, boxes), tier, former[l + 1]);
        phases.lap("regrid");
      }
    } finally {
      this.#dispose(retired);
    }
    phases.lap("regrid");
  }

  [Symbol.dispose](): void {
    this.#dispose(this.rungs.splice(0));
  }

  #dispose(rungs: Rung[]): void {
    for (const { tier } of rungs) tier.level[Symbol.dispose]();
  }
}

/** From the `former` tier of its level where that was, and elsewhere from the one below. */
function fill({ fields, level }: Tier, below: Tier, former?: Tier): void {
  const kept = former && new Links(level.crew, former.level.layout.linksTo(level.patches));
  fields.forEach((field, f) => {
    level.prolong(below.fields[f], field, "store");
    kept?.copy(former!.fields[f], field);
  });
}
