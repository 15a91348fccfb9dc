/** Stimuli on levels that come and go. A node takes the share of its volume that is stimulated. */
import { type Bounds, boundsOf, insideOf } from "../../scenario/shapes.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { nextSwitch, shareOn, type Stimulus } from "../../scenario/stimulus.ts";
import { type Box, eachPlace, grown, intersection, scaled } from "../../spaces/amr/box.ts";
import type { Level } from "../../spaces/amr/level.ts";
import { inverse, mappedBounds, transform } from "../../spaces/composite/body/affine.ts";
import { perCapacitance } from "../membrane.ts";
import { Currents } from "../stimuli.ts";
import type { Problem } from "./problem.ts";

/** Along each axis, in the part of a cell that is nearest to one of its corners. */
const SAMPLES = 4;
/** In cells: rounding must not take a shape's side into the next one. */
const SLACK = 1e-9;

export class Stimuli {
  readonly #all: Stimulus[] = [];
  /** Each is placed on a level when it first acts there. */
  readonly #placed = new WeakMap<Level, { currents: Currents; held: Set<Stimulus> }>();
  readonly #body: Bounds;

  constructor(private readonly problem: Problem) {
    const { affine, counts } = problem.ground.lattice;
    this.#body = mappedBounds(affine, { min: [0, 0, 0], max: counts.map((count) => count - 1) });
  }

  add(stimulus: Stimulus): void {
    this.#all.push(stimulus);
  }

  /** The first time after `time` at which one goes on or off, or infinity. */
  nextSwitch(time: number): number {
    return this.#all.reduce(
      (first, stimulus) => Math.min(first, nextSwitch(stimulus, time)),
      Infinity,
    );
  }

  /** As `Currents.during`. */
  during(level: Level, time: number, span: number): Float64Array {
    if (!this.#placed.has(level)) {
      this.#placed.set(level, { currents: new Currents(level.patches.size), held: new Set() });
    }
    const { currents, held } = this.#placed.get(level)!;
    for (const stimulus of this.#all) {
      if (held.has(stimulus) || shareOn(stimulus, time, span) === 0) continue;
      const sizes = this.#sizesOn(level, stimulus);
      currents.add(stimulus, Int32Array.from(sizes.keys()), (node) => sizes.get(node)!);
      held.add(stimulus);
    }
    return currents.during(time, span);
  }

  /** The cells of a level that may be stimulated within `span`. A coarse one could miss it. */
  touched({ ground, layout, width }: Level, time: number, span: number): Box[] {
    return this.#all.filter((stimulus) => shareOn(stimulus, time, span) > 0).flatMap((stimulus) => {
      if (stimulus.region === undefined) return [this.#cellsAround(stimulus, width)];
      const tags = [stimulus.region].flat(), stuffAt = ground.stuffsAt(width), found: Box[] = [];
      for (const box of layout.boxes) {
        eachPlace(box, (i, j, k) => {
          if (!tags.includes(ground.stuffs[stuffAt(i, j, k)].tag)) return;
          const low = [i, j, k].slice(0, ground.dimension);
          found.push({ low, high: low.map((index) => index + 1) });
        });
      }
      return found;
    });
  }

  /** The shape's bounds within the body's, in the ground's indices. */
  #extentOf(stimulus: Stimulus): Bounds {
    const { min, max } = boundsOf(stimulus), body = this.#body;
    return mappedBounds(inverse(this.problem.ground.lattice.affine), {
      min: min.map((x, axis) => Math.max(x, body.min[axis])),
      max: max.map((x, axis) => Math.min(x, body.max[axis])),
    });
  }

  #cellsAround(stimulus: Stimulus, width: number): Box {
    const { min, max } = this.#extentOf(stimulus), { dimension } = this.problem.ground;
    const low = min.slice(0, dimension).map((i) => i - SLACK),
      high = max.slice(0, dimension).map((i) => i + SLACK);
    return scaled({ low, high }, 1 / width);
  }

  /** Gives the share of the part of cell `c` around a node that lies in a shape. */
  #coverage(
    stimulus: Stimulus,
    width: number,
  ): (c: number, i: number, j: number, k: number) => number {
    const { dimension, lattice: { affine } } = this.problem.ground, inside = insideOf(stimulus);
    const { min, max } = this.#extentOf(stimulus), at: Vector = [0, 0, 0];
    const flat = min.some((least, axis) => axis < dimension && max[axis] - least < SLACK);
    const holds = (i: number, j: number, k: number): number => {
      [at[0], at[1], at[2]] = [width * i, width * j, width * k];
      transform(affine, at);
      return +inside(at[0], at[1], at[2]);
    };
    /** The share among `count` points along each axis, which are `gap` apart from `first`. */
    const sampled = (
      c: number,
      i: number,
      j: number,
      k: number,
      count: number,
      first: number,
      gap: number,
    ): number => {
      const offset = (n: number, axis: number): number =>
        axis < dimension
          ? (c >> axis & 1 ? 1 : -1) * (first + gap * (Math.floor(n / count ** axis) % count))
          : 0;
      let found = 0;
      for (let n = 0; n < count ** dimension; n++) {
        found += holds(i + offset(n, 0), j + offset(n, 1), k + offset(n, 2));
      }
      return found / count ** dimension;
    };
    // A shape with no volume acts in full where it touches. Any is convex, so its corners may settle a part.
    return flat
      ? (_, i, j, k) => holds(i, j, k)
      : (c, i, j, k) =>
        sampled(c, i, j, k, 2, 0, 0.5) === 1
          ? 1
          : sampled(c, i, j, k, SAMPLES, 0.25 / SAMPLES, 0.5 / SAMPLES);
  }

  /** In µA/µF, by node. */
  #sizesOn(level: Level, stimulus: Stimulus): Map<number, number> {
    const { ground: { stuffs }, muscles } = this.problem, sizes = new Map<number, number>();
    const tags = stimulus.region === undefined ? undefined : [stimulus.region].flat();
    const near = tags ? undefined : grown(this.#cellsAround(stimulus, level.width), 1);
    const coverage = tags ? undefined : this.#coverage(stimulus, level.width);
    if (near && !level.patches.boxes.some((box) => intersection(box, near))) return sizes;
    const beyond = (index: number, axis: number): boolean =>
      index < near!.low[axis] || index > near!.high[axis];
    level.eachNode((node, around, i, j, k) => {
      if (near && (beyond(i, 0) || beyond(j, 1) || beyond(k, 2))) return;
      let current = 0, capacity = 0;
      around.forEach((number, c) => {
        if (!number) return;
        const stuff = stuffs[number],
          share = tags ? +tags.includes(stuff.tag) : coverage!(c, i, j, k);
        current += share * stuff.capacity * perCapacitance(stimulus.current, muscles[stuff.tissue]);
        capacity += stuff.capacity;
      });
      if (current !== 0) sizes.set(node, current / capacity);
    });
    return sizes;
  }
}
