/** Stimuli as currents at the points of a space. */
import { InputError } from "../input/error.ts";
import { readNodeList } from "../mesh/formats/opencarp.ts";
import { globalBounds, globalTags, positionsWhere } from "../mesh/mesh.ts";
import type { Context } from "../scenario/context.ts";
import { boundsOf, formatBounds, insideOf } from "../scenario/shapes.ts";
import {
  type Placement,
  type PulseTrain,
  shareOn,
  type Stimulus,
  taperOf,
} from "../scenario/stimulus.ts";
import type { Space } from "../spaces/space.ts";
import { checkedTags } from "./tissue.ts";

/** The points that a stimulus may pick from. */
export interface Places extends Pick<Space, "pointsIn" | "coverage" | "tags"> {
  mesh: Pick<Space["mesh"], "comm" | "ids" | "owned" | "points" | "tags" | "total">;
}

function listedPoints({ mesh }: Places, nodes: string | number[], key: PropertyKey[]): Int32Array {
  const { comm, ids, owned, total } = mesh;
  const listed = typeof nodes === "string"
    ? comm.onRoot(() => readNodeList(nodes, total.nodes))
    : nodes;
  const beyond = listed.find((node) => node >= total.nodes);
  if (beyond !== undefined) {
    const problem = `has node ${beyond}, but they are numbered 0 to ${total.nodes - 1}.`;
    throw new InputError(problem, { key: [...key, "nodes"] });
  }
  const wanted = new Set(listed);
  return positionsWhere(owned, (point) => wanted.has(ids[point]));
}

function pointsOf(space: Places, stimulus: Placement, key: PropertyKey[]): Int32Array {
  const { mesh } = space, { points } = mesh, { region, nodes } = stimulus;
  if (nodes !== undefined) return listedPoints(space, nodes, key);
  if (region !== undefined) {
    return space.pointsIn(checkedTags(region, space.tags ?? globalTags(mesh), [...key, "region"]));
  }
  const inside = insideOf(stimulus);
  return positionsWhere(
    mesh.owned,
    (i) => inside(points[3 * i], points[3 * i + 1], points[3 * i + 2]),
  );
}

function whyUntouched({ mesh }: Places, stimulus: Placement): string {
  if (!stimulus.box && !stimulus.sphere) return "None of its nodes is in the tissue.";
  const own = boundsOf(stimulus), all = globalBounds(mesh.comm, mesh.points);
  const apart = own.min.some((least, axis) =>
    least > all.max[axis] || own.max[axis] < all.min[axis]
  );
  const advice = apart
    ? "If the mesh is a file in another unit, set mesh.unit."
    : "It lies between nodes or in a cavity: move or enlarge it.";
  return `It spans ${formatBounds(own)}; the mesh spans ${formatBounds(all)}.\n  ${advice}`;
}

/**
 * The owned points that a stimulus or an electrode touches, of those that it may `reach`; and its
 * settings with their path absolute. Collective.
 */
export function placeStimulus<Settings extends Placement>(
  space: Places,
  given: Settings,
  key: PropertyKey[],
  { comm, path }: Context,
  reach: (point: number) => boolean = () => true,
): [Int32Array, Settings] {
  if ((given as Partial<Stimulus>).margin) {
    throw new InputError("cannot be used with this method.", { key: [...key, "margin"] });
  }
  const stimulus = typeof given.nodes === "string" ? { ...given, nodes: path(given.nodes) } : given;
  const touched = pointsOf(space, stimulus, key), points = touched.filter(reach);
  if (comm.sum(touched.length) > 0 && comm.sum(points.length) === 0) {
    throw new InputError("touches only bath, which has no membrane. Use an electrode there.", {
      key,
    });
  }
  if (comm.sum(points.length) > 0) return [points, stimulus];
  throw new InputError(`touches no node.\n  ${whyUntouched(space, stimulus)}`, { key });
}

/**
 * The points that a placed stimulus reaches, and the share of it that each takes. A shape with no
 * volume acts in full on the `points` that it touches. Collective.
 */
export function spreadStimulus(
  space: Places,
  stimulus: Placement,
  points: Int32Array,
  reach: (point: number) => boolean,
): [Int32Array, (point: number) => number] {
  const shares = stimulus.box || stimulus.sphere ? space.coverage?.(stimulus) : undefined;
  const covered = shares && positionsWhere(shares.length, (p) => shares[p] > 0 && reach(p));
  if (!covered || space.mesh.comm.sum(covered.length) === 0) return [points, () => 1];
  return [covered, (point) => shares[point]];
}

/** The same for a stimulus with a `margin`, which need not be placed first. Collective. */
export function taperStimulus(
  space: Places,
  stimulus: Stimulus,
  key: PropertyKey[],
  reach: (point: number) => boolean,
): [Int32Array, (point: number) => number] {
  const { comm, owned, points } = space.mesh, taper = taperOf(stimulus);
  const shareAt = (p: number): number => taper(points[3 * p], points[3 * p + 1], points[3 * p + 2]);
  const touched = positionsWhere(owned, (point) => shareAt(point) > 0 && reach(point));
  if (comm.sum(touched.length) > 0) return [touched, shareAt];
  const problem = "touches no node of the tissue, even with its margin.";
  throw new InputError(`${problem}\n  ${whyUntouched(space, stimulus)}`, { key });
}

const NONE = new Float64Array(0);

/** The sum of pulse trains, at each owned point. */
export class Currents {
  readonly #sources: { train: PulseTrain; points: Int32Array; sizes: Float64Array }[] = [];
  readonly #shares: number[] = [];
  readonly #sum: Float64Array;

  constructor(points: number) {
    this.#sum = new Float64Array(points);
  }

  add(train: PulseTrain, points: Int32Array, sizeAt: (point: number) => number): void {
    if (points.length === 0) return;
    this.#sources.push({ train, points, sizes: Float64Array.from(points, sizeAt) });
    this.#shares.push(0);
  }

  /** Sets `marks` at the points whose pulses are on in a step, and says whether there are any. */
  mark(time: number, step: number, marks: Uint8Array): boolean {
    let any = false;
    for (const { train, points } of this.#sources) {
      if (shareOn(train, time, step) === 0) continue;
      for (let k = 0; k < points.length; k++) marks[points[k]] = 1;
      any = true;
    }
    return any;
  }

  /** The mean over the step from `time`, valid until the next call; empty if all are off. */
  during(time: number, step: number): Float64Array {
    const sources = this.#sources, shares = this.#shares, sum = this.#sum;
    let changed = false, on = false;
    for (let s = 0; s < sources.length; s++) {
      const share = shareOn(sources[s].train, time, step);
      changed ||= share !== shares[s];
      on ||= share > 0;
      shares[s] = share;
    }
    if (changed) {
      // The rest is never written, and so takes no memory.
      for (const { points } of sources) for (let k = 0; k < points.length; k++) sum[points[k]] = 0;
      for (let s = 0; s < sources.length; s++) {
        const { points, sizes } = sources[s];
        for (let k = 0; k < points.length; k++) sum[points[k]] += shares[s] * sizes[k];
      }
    }
    return on ? sum : NONE;
  }
}
