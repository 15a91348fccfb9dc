/** Stimuli as sources. They are integrated, not sampled, so a coarse pass gets all of their charge. */
import { InputError } from "../../input/error.ts";
import { cornersOf } from "../../mesh/forest/leaf.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import { nextSwitch, shareOn, type Stimulus } from "../../scenario/stimulus.ts";
import { coverageOf } from "../../spaces/slab/coverage.ts";
import type { Prism } from "../../spaces/slab/prisms.ts";
import { type Muscle, muscleOf } from "../adaptive/problem.ts";
import type { Stimuli } from "../adaptive/stimuli.ts";
import { perCapacitance } from "../membrane.ts";
import type { Source } from "./problem.ts";

/** By dimension, how often a finest element is halved where a shape's surface cuts it. */
const HALVINGS = [0, 6, 3, 2];

export class Pulses {
  /** Of those that were on when last asked. */
  #sources = new Map<Stimulus, Source>();

  /** `finest` elements lie along a patch's side at the last level. */
  constructor(
    private readonly stimuli: Stimuli,
    private readonly base: Tessellation,
    private readonly muscles: Muscle[],
    private readonly finest: number,
  ) {}

  /** Collective. */
  add(stimulus: Stimulus, key: PropertyKey[]): void {
    this.stimuli.add(stimulus, key);
    const { comm, own } = this.base;
    if (stimulus.region !== undefined) return;
    const covers = own.some(({ points }) =>
      coverageOf(stimulus, points, 1, this.#depthAt(0))?.some(Boolean)
    );
    if (comm.max(+covers)) return;
    this.stimuli.all.pop();
    const problem =
      "holds too little tissue to carry a current. Make it about mesh.spacing thick, or more.";
    throw new InputError(problem, { key });
  }

  readonly sourcesIn = (from: number, duration: number): Source[] => {
    const known = this.#sources, on = this.stimuli.during(from, duration);
    this.#sources = new Map(on.map((own) => [own, known.get(own) ?? this.#sourceOf(own)]));
    return [...this.#sources.values()];
  };

  #depthAt(level: number): number {
    return Math.log2(this.finest) - level + HALVINGS[this.base.dimension];
  }

  #sourceOf(stimulus: Stimulus): Source {
    const loads: Map<number, Float64Array | undefined>[] = [];
    return {
      rule(from, step) {
        const pieces: [number, number][] = [];
        for (let time = from, end; time < from + step; time = end) {
          end = Math.min(from + step, nextSwitch(stimulus, time));
          if (shareOn(stimulus, time, end - time) > 0.5) {
            pieces.push([(time + end) / 2, end - time]);
          }
        }
        return pieces;
      },
      load: (prism) => {
        const { key, level } = prism.footprint, known = loads[level] ??= new Map();
        if (!known.has(key)) known.set(key, this.#loadOn(prism, stimulus));
        return known.get(key);
      },
    };
  }

  #loadOn({ footprint, patch, section }: Prism, stimulus: Stimulus): Float64Array | undefined {
    const { current, region } = stimulus, { cells } = this.muscles[muscleOf(this.muscles, patch)];
    const size = section.capacity * perCapacitance(current, cells);
    if (region !== undefined) {
      return [region].flat().includes(patch.tag)
        ? section.volumes.map((volume) => size * volume)
        : undefined;
    }
    const corners = cornersOf(patch.points, footprint);
    return coverageOf(stimulus, corners, footprint.cells, this.#depthAt(footprint.level))
      ?.map((share, node) => size * share * section.volumes[node]);
  }
}
