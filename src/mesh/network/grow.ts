/**
 * A fractal tree on a surface, in the manner of Sahli Costabal, Hurtado and Kuhl (2016), J Biomech
 * 49:2455: all branches grow at once, bend away from the others, and end in a fork or a collision.
 * Side shoots then fill any gap that is left.
 */
import type { Vector } from "../../scenario/quantities.ts";
import { Buckets } from "./buckets.ts";
import type { Network } from "./network.ts";
import type { Spot, Surface } from "./surface.ts";
import { across, distance, inner, minus, plus, unit, without } from "../vectors.ts";

export interface Growth {
  /** The mean length between forks, in mm. */
  branch: number;
  /** A branch ends this far from another. It is at most half of `branch`. */
  clearance: number;
  generations?: number;
  loops: number;
  seed: number;
}

/** The angle between a branch and its parent, in radians. */
const SPREAD = 0.55;
/** The angle by which a branch turns, over its length, from a fibre that runs close beside it. */
const REPULSION = 0.9;
/** Branch lengths differ from their mean by up to this share. */
const SCATTER = 0.4;

/** The growing end of a branch. */
interface Tip {
  spot: Spot;
  heading: Vector;
  node: number;
  /** A branch must pass close to its parent and its sisters, so it ignores them. */
  branch: number;
  parent: number;
  generation: number;
  stepsLeft: number;
}

/** Numbers from 0 to 1, by the 32-bit generator of Numerical Recipes with its bits mixed. */
function randomFrom(seed: number): () => number {
  let state = seed;
  return () => {
    state = Math.imul(state, 1664525) + 1013904223 | 0;
    const mixed = Math.imul(state ^ state >>> 16, 0x45d9f3b);
    return ((mixed ^ mixed >>> 16) >>> 0) / 2 ** 32;
  };
}

export class Tree {
  readonly #points: Vector[] = [];
  readonly #edges: number[] = [];
  /** For each node, the tip as it passed there. */
  readonly #passed: Tip[] = [];
  /** For each branch, the first of its sisters. The trunk is number 0. */
  readonly #eldestOf = [0];
  readonly #buckets: Buckets;
  readonly #random: () => number;
  /** Short enough that no branch can step over another. */
  readonly #step: number;
  readonly #trunk: Tip;

  constructor(private readonly surface: Surface, root: Spot, private readonly growth: Growth) {
    this.#buckets = new Buckets(growth.branch);
    this.#random = randomFrom(growth.seed);
    this.#step = growth.clearance / 2;
    const normal = surface.normal(root.triangle);
    const heading = unit(without(Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0], normal));
    const first = { node: 0, branch: 0, parent: -1, generation: 0, stepsLeft: 0 };
    this.#trunk = { spot: root, heading, ...first };
    this.#addNode(this.#trunk);
  }

  /** Leads the trunk towards `goal` while that brings it nearer. Returns the distance left. */
  leadTrunk(goal: Vector): number {
    const tip = this.#trunk;
    for (;;) {
      const left = distance(tip.spot.point, goal);
      const next = this.surface.walk(tip.spot, minus(goal, tip.spot.point), this.#step);
      if (!next || distance(next[0].point, goal) > left - 1e-3 * this.#step) return left;
      this.#extend(tip, next);
    }
  }

  /** Grows three fascicles from the trunk's end, and their branches until none has room. */
  grow(): Network {
    const wide = this.#edges.length ? Math.PI / 2 : 2 * Math.PI / 3;
    this.#spread(this.#fork(this.#trunk, [0, wide, -wide]));
    if (this.growth.generations === undefined) this.#fillGaps();
    const points = Float64Array.from(this.#points.flat());
    return { points, edges: Int32Array.from(this.#edges), roots: [0] };
  }

  #spread(tips: Tip[]): void {
    const { generations = Infinity } = this.growth;
    while (tips.length > 0) {
      tips = tips.flatMap((tip) => {
        if (!this.#advance(tip)) return [];
        if (--tip.stepsLeft > 0) return [tip];
        return tip.generation < generations ? this.#fork(tip, [SPREAD, -SPREAD]) : [];
      });
    }
  }

  /** Starts a shoot wherever there is room beside a branch, those of the shoots included. */
  #fillGaps(): void {
    const reach = Math.max(0.6 * this.growth.branch, 2 * this.growth.clearance);
    for (const tip of this.#passed) {
      for (const side of tip.branch > 0 ? [1, -1] : []) {
        const [spot] = this.surface.walk(tip.spot, plus([0, 0, 0], side, this.#left(tip)), reach) ??
          [];
        const isNear = (node: number) => distance(spot!.point, this.#points[node]) < 0.9 * reach;
        if (!spot || this.#buckets.near(spot.point).some(isNear)) continue;
        this.#spread(this.#fork(tip, [side * Math.PI / 2]));
      }
    }
  }

  #left({ spot, heading }: Tip): Vector {
    return across(this.surface.normal(spot.triangle), heading);
  }

  #fork(tip: Tip, angles: number[]): Tip[] {
    const sideways = this.#left(tip), eldest = this.#eldestOf.length;
    return angles.map((angle) => {
      const length = this.growth.branch * (1 + SCATTER * (2 * this.#random() - 1));
      return {
        ...tip,
        heading: plus(plus([0, 0, 0], Math.cos(angle), tip.heading), Math.sin(angle), sideways),
        branch: this.#eldestOf.push(eldest) - 1,
        parent: tip.branch,
        generation: tip.generation + 1,
        stepsLeft: Math.round(length / this.#step),
      };
    });
  }

  /** Takes one step, and tells whether the branch lives on. */
  #advance(tip: Tip): boolean {
    const { branch, clearance, loops } = this.growth, here = tip.spot.point;
    const [other, gap] = this.#nearestStranger(tip, here);
    const away = other < 0 ? here : unit(minus(here, this.#points[other]));
    const turn = other < 0 ? 0 : REPULSION * this.#step / branch * Math.min(1, 2 * clearance / gap);
    const next = this.surface.walk(tip.spot, plus(tip.heading, turn, away), this.#step);
    if (!next) return false;
    const [met, room] = this.#nearestStranger(tip, next[0].point);
    if (room >= clearance) {
      this.#extend(tip, next);
      return true;
    }
    // The trunk is insulated, and a fibre that turned back on itself would be no branch.
    const mayJoin = this.#passed[met].branch > 0 && this.#passed[tip.node].branch === tip.branch &&
      inner(minus(this.#points[met], here), tip.heading) > 0;
    if (this.#random() < loops && mayJoin) this.#edges.push(tip.node, met);
    return false;
  }

  /** The nearest node of an unrelated branch within a branch's length, or -1; and its distance. */
  #nearestStranger({ branch, parent }: Tip, point: Vector): [node: number, gap: number] {
    let nearest = -1, least = this.growth.branch;
    for (const node of this.#buckets.near(point)) {
      const gap = distance(point, this.#points[node]), own = this.#passed[node].branch;
      if (gap >= least || own === branch || own === parent) continue;
      if (this.#eldestOf[own] !== this.#eldestOf[branch]) [nearest, least] = [node, gap];
    }
    return [nearest, least];
  }

  #extend(tip: Tip, [spot, heading]: [Spot, Vector]): void {
    const node = this.#points.length;
    this.#edges.push(tip.node, node);
    this.#addNode(Object.assign(tip, { spot, heading, node }));
  }

  #addNode(tip: Tip): void {
    this.#buckets.add(tip.node, tip.spot.point);
    this.#passed.push({ ...tip });
    this.#points.push(tip.spot.point);
  }
}
