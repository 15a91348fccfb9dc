/** Stimuli on meshes that come and go. */
import { InputError } from "../../input/error.ts";
import { boundsOfCube, forEachIndex, pointAt, WIDTH } from "../../mesh/forest/cube.ts";
import type { Forest } from "../../mesh/forest/forest.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import { globalTags, type Mesh, positionsWhere } from "../../mesh/mesh.ts";
import type { Context } from "../../scenario/context.ts";
import { boundsOf, insideOf, type Shape } from "../../scenario/shapes.ts";
import { shareOn, type Stimulus } from "../../scenario/stimulus.ts";
import type { BlockSpace } from "../../spaces/forest/space.ts";
import { placeStimulus } from "../stimuli.ts";
import { checkedTags } from "../tissue.ts";

/** Tells whether a cube may have a point of the shape. */
function nearTo(shape: Shape): (corners: Float64Array) => boolean {
  const { min, max } = boundsOf(shape);
  return (corners) => {
    const own = boundsOfCube(corners);
    return min.every((least, axis) =>
      least <= own.max[axis] + 1e-9 && own.min[axis] <= max[axis] + 1e-9
    );
  };
}

export class Stimuli {
  readonly all: Stimulus[] = [];

  /** `finest` elements lie along a patch's side at the last level, and `mesh` takes the results. */
  constructor(
    private readonly patches: Tessellation,
    private readonly finest: number,
    private readonly mesh: Mesh,
    private readonly context: Context,
  ) {}

  /** Refuses one that would touch no node at the finest level. Collective. */
  add(stimulus: Stimulus, key: PropertyKey[]): void {
    const { mesh, context } = this;
    if (stimulus.nodes !== undefined) {
      const problem = "cannot be used on a mesh that adapts. Give a box, a sphere or a region.";
      throw new InputError(problem, { key: [...key, "nodes"] });
    }
    if (stimulus.region !== undefined) {
      checkedTags(stimulus.region, globalTags(mesh), [...key, "region"]);
    } else if (!context.comm.max(+this.#touches(stimulus))) {
      // The mesh's nodes are among the finest, so this fails, and says why.
      placeStimulus({ mesh, pointsIn: () => new Int32Array(0) }, stimulus, key, context);
    }
    this.all.push(stimulus);
  }

  /** Those that are on at some time in a span. */
  during(time: number, span: number): Stimulus[] {
    return this.all.filter((stimulus) => shareOn(stimulus, time, span) > 0);
  }

  #touches(shape: Shape): boolean {
    const { dimension, own } = this.patches, { finest } = this;
    const inside = insideOf(shape), near = nearTo(shape);
    return own.some(({ points }) => {
      let found = false;
      forEachIndex(dimension, near(points) ? finest + 1 : 0, (at) => {
        found ||= inside(...pointAt(points, at.map((i) => i / finest)) as [number, number, number]);
      });
      return found;
    });
  }
}

/** Marks the leaves that a stimulus's edge may cross. A coarse one could miss it altogether. */
export function crossedBy(stimuli: Stimulus[], forest: Forest): Uint8Array {
  const shapes = stimuli.filter(({ region }) => region === undefined).map((s) =>
    [nearTo(s), insideOf(s)] as const
  );
  return Uint8Array.from(forest.leaves, (leaf) => {
    const corners = forest.cornersOf(leaf);
    return +shapes.some(([near, inside]) =>
      near(corners) &&
      corners.some((x, k) => k % WIDTH === 0 && !inside(x, corners[k + 1], corners[k + 2]))
    );
  });
}

/** The owned unknowns in the leaves that have one of `tags`. */
export function unknownsIn({ forest, frees }: BlockSpace, tags: number[]): Int32Array {
  const found = new Int32Array(frees.at(-1)!);
  let count = 0;
  forest.leaves.forEach((leaf, k) => {
    if (!tags.includes(forest.patchOf(leaf).tag)) return;
    for (let unknown = frees[k]; unknown < frees[k + 1]; unknown++) found[count++] = unknown;
  });
  return found.subarray(0, count);
}

/** The same, and those on their borders that other leaves own. Collective. */
function unknownsOn({ firsts, forest, halo, q }: BlockSpace, tags: number[]): Int32Array {
  const touched = halo.vector();
  forest.leaves.forEach((leaf, k) => {
    if (!tags.includes(forest.patchOf(leaf).tag)) return;
    for (let node = firsts[k]; node < firsts[k + 1]; node++) {
      if (q.starts[node + 1] === q.starts[node] + 1) touched[q.columns[q.starts[node]]] = 1;
    }
  });
  halo.collect(touched);
  return positionsWhere(halo.owned, (unknown) => touched[unknown] > 0);
}

/** The owned unknowns that a stimulus touches. Collective. */
export function touchedBy(stimulus: Stimulus, space: BlockSpace): Int32Array {
  if (stimulus.region !== undefined) return unknownsOn(space, [stimulus.region].flat());
  const { forest } = space,
    inside = insideOf(stimulus),
    near = nearTo(stimulus),
    found: number[] = [];
  forest.leaves.forEach((leaf, k) => {
    if (!near(forest.cornersOf(leaf))) return;
    space.forEachPoint(
      k,
      (unknown, point) => inside(point[0], point[1], point[2]) && found.push(unknown),
    );
  });
  return Int32Array.from(found);
}
