/**
 * Fluxes at the centroids of cut faces and of walls, to second order, after Xue et al. (2016), SIAM J
 * Sci Comput 38(1). A flux is Σ cⱼ ∂ⱼψ, with lengths in cells, and is given as weights of nodes.
 */
import { inner, unit } from "../../mesh/vectors.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { blockAround, type Member } from "./blocks.ts";
import { fitAround } from "./fit.ts";
import type { CutMesh } from "./open.ts";

export type Term = (node: number, weight: number) => void;

/** A flux through a wall: `own` times the value there, and terms for the nodes. */
export interface WallFlux {
  own: number;
  terms: [node: number, weight: number][];
}

/** In cells: more than rounding. */
const SLACK = 1e-9;

export class Gradients {
  /** How often cells were missing, so that a fit by least squares was needed. */
  fallbacks = 0;
  /** For each axis, the others along which there is more than one cell. */
  readonly #others: number[][];
  readonly #has = (key: number): boolean => this.mesh.sites.find(key) >= 0;

  constructor(private readonly mesh: CutMesh) {
    this.#others = [0, 1, 2].map((axis) => mesh.cells.grid.spanned.filter((k) => k !== axis));
  }

  /** On the face above the cell `low` along `axis`, at the offset `at` from the face's centre. */
  onFace(low: number, axis: number, at: Vector, c: Vector, term: Term): void {
    const { sites, cells: { grid: { strides } } } = this.mesh, step = strides[axis];
    const others = this.#others[axis],
      has = (key: number) => sites.find(key) >= 0 && sites.find(key + step) >= 0;
    const add = (key: number, normal: number, along: number): void => {
      term(sites.find(key), along / 2 - c[axis] * normal);
      term(sites.find(key + step), along / 2 + c[axis] * normal);
    };
    if (
      others.every((j) => at[j] === 0 && (!c[j] || has(low - strides[j]) && has(low + strides[j])))
    ) {
      add(low, 1, 0);
      for (const j of others) {
        if (c[j]) { for (const side of [-1, 1]) add(low + side * strides[j], 0, side * c[j] / 2); }
      }
      return;
    }
    const across = this.#block(low, axis, at, c, 2, has);
    const along = others.some((j) => c[j]) ? this.#block(low, axis, at, c, 3, has) : [];
    for (const { key, value } of across ?? []) add(key, value, 0);
    for (const { key, slope } of along ?? []) add(key, 0, slope);
    if (across && along) return;
    this.fallbacks++;
    const { nodes, slopes } = fitAround(this.mesh, low, at.with(axis, 0.5) as Vector);
    for (const j of [...across ? [] : [axis], ...along ? [] : others]) {
      nodes.forEach((node, n) => term(node, c[j] * slopes[j][n]));
    }
  }

  /** On a wall with this outward `normal`, at the offset `at` from the centre of the cell `key`. */
  onWall(key: number, at: Vector, normal: Vector, c: Vector): WallFlux {
    const { sites, cells: { grid: { spanned, strides } } } = this.mesh;
    // With strong anisotropy the current may cross the wall against the normal's largest part.
    const axis = spanned.filter((j) => c[j] * normal[j] > 0)
      .reduce(
        (best, j) =>
          best < 0 || Math.abs(normal[j]) > Math.abs(normal[best]) * (1 + SLACK) ? j : best,
        -1,
      );
    if (axis < 0) return { own: 0, terms: [] };
    const sense = Math.sign(normal[axis]), first = sense * at[axis] > 0.5 - SLACK ? 0 : 1;
    const d1 = sense * at[axis] + first, d2 = d1 + 1, outward = sense * c[axis];
    const [near, far] = [first, first + 1].map((depth) =>
      this.#block(key - depth * sense * strides[axis], axis, at, c, 3, this.#has)
    );
    if (!near || !far) return this.#fitted(key, at, unit(normal), c);
    const plane = (block: Member[], ofValue: number, ofSlope: number): WallFlux["terms"] =>
      block.map((
        one,
      ) => [sites.find(one.key), outward * ofValue * one.value + ofSlope * one.slope]);
    return {
      own: outward * (d2 / d1 - d1 / d2),
      terms: [...plane(near, -d2 / d1, d2), ...plane(far, d1 / d2, -d1)],
    };
  }

  /** A fit that would not draw current towards the wall's value gives way to two points. */
  #fitted(key: number, at: Vector, outward: Vector, c: Vector): WallFlux {
    this.fallbacks++;
    const { nodes, slopes } = fitAround(this.mesh, key, at, outward), normal = inner(c, outward);
    const terms = nodes.map((node, n): [number, number] => [
      node,
      c[0] * slopes[0][n] + c[1] * slopes[1][n] + c[2] * slopes[2][n],
    ]);
    const own = -terms.reduce((sum, [, weight]) => sum + weight, 0);
    if (own > normal / 4) return { own, terms };
    const conductance = normal / Math.max(0.5, inner(at, outward));
    return { own: conductance, terms: [[this.mesh.sites.find(key), -conductance]] };
  }

  /** A block across `axis`. */
  #block(
    key: number,
    axis: number,
    at: Vector,
    c: Vector,
    size: number,
    has: (key: number) => boolean,
  ) {
    return blockAround(this.mesh.cells.grid, key, { axes: this.#others[axis], at, c, size }, has);
  }
}
