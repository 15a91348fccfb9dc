/** Integrals over facets between compartments. */
import { type Mesh, positionsWhere } from "../../mesh/mesh.ts";
import { Simplex } from "../../mesh/simplex.ts";
import { pickRows } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { LagrangeElement } from "./element.ts";
import type { Interfaces } from "./interfaces.ts";
import { loops } from "./loops.ts";
import { type Rule, simplexRule } from "./quadrature.ts";

/** The sides of a facet: that of the higher compartment, and that of the lower. */
export const INNER = 0, OUTER = 1, SIDES = [INNER, OUTER] as const;
export type Side = typeof SIDES[number];

/** A row of `width` values for each quadrature point of `count` facets, from the facet `first`. */
export interface Table {
  first: number;
  count: number;
  width: number;
  values: Float64Array;
}

/** Exact for the product of two quadratics and a linear coefficient. */
const DEGREE = 5;

/** Some of the facets that touch this rank's points. */
export class Facets {
  readonly count: number;
  readonly rule: Rule;
  /** By side, each facet's points. */
  readonly points: Int32Array[];
  readonly measures: Float64Array;
  readonly #shapes: Float64Array;
  readonly #weights: Float64Array;

  constructor(
    readonly mesh: Mesh,
    readonly element: LagrangeElement,
    private readonly all: Interfaces,
    private readonly slots: Int32Array,
  ) {
    const { dimension, size } = element, count = this.count = all.tags.length / 2;
    const halves = (side: Side) => new Int32Array(count).map((_, facet) => 2 * facet + side);
    this.points = SIDES.map((side) => pickRows(all.points, halves(side), size));
    const corners = this.points[INNER].filter((_, k) => k % size <= dimension);
    const simplex = new Simplex({ dimension, points: mesh.points, corners });
    this.measures = new Float64Array(count).map((_, facet) => simplex.load(facet).measure);
    this.rule = simplexRule(dimension, DEGREE);
    this.#shapes = Float64Array.from(this.rule.points.flatMap((at) => element.shapes(at)));
    this.#weights = Float64Array.from(this.rule.weights);
  }

  /** Quadrature points on each facet. */
  get samples(): number {
    return this.#weights.length;
  }

  /** The tag of the element on one side. */
  tag(facet: number, side: Side): number {
    return this.all.tags[2 * facet + side];
  }

  /** Whether this rank speaks for a facet, so that each is counted once. */
  isOwn(facet: number): boolean {
    return this.points[INNER][facet * this.element.size] < this.mesh.owned;
  }

  corners(facet: number): Vector[] {
    const { dimension, size } = this.element, { points } = this.mesh;
    return Array.from(
      this.points[INNER].subarray(facet * size, facet * size + dimension + 1),
      (point) => [points[3 * point], points[3 * point + 1], points[3 * point + 2]],
    );
  }

  /** The position of barycentric coordinates in a facet; by default, of its centre. */
  position(facet: number, at?: number[]): Vector {
    const corners = this.corners(facet);
    return [0, 1, 2].map((axis) =>
      corners.reduce((sum, corner, k) => sum + corner[axis] * (at?.[k] ?? 1 / corners.length), 0)
    ) as Vector;
  }

  where(test: (facet: number) => boolean): Facets {
    const kept = positionsWhere(this.count, test), width = 2 * this.element.size;
    const { points, tags } = this.all;
    const some = { points: pickRows(points, kept, width), tags: pickRows(tags, kept, 2) };
    return new Facets(this.mesh, this.element, some, pickRows(this.slots, kept, width ** 2));
  }

  /** Zeros, for the first `count` facets. */
  table(width: number, count: number = this.count): Table {
    return { first: 0, count, width, values: new Float64Array(count * this.samples * width) };
  }

  /** Fills a column with a field, of which `points` has each facet's entries. */
  interpolate(points: Int32Array, field: Float64Array, table: Table, column: number): void {
    const { element: { size }, samples } = this, { first, count, width, values } = table;
    const { lagrangeInterpolate: run } = loops();
    run(first, count, size, samples, this.#shapes, points, field, width, column, values);
  }

  /** Adds ∫ g v on one side to `load`, which has room for ghosts. g is a column. */
  addLoad(side: Side, table: Table, column: number, load: Float64Array): void {
    loops().lagrangeLoad(
      table.first,
      table.count,
      this.element.size,
      this.samples,
      this.#shapes,
      this.#weights,
      this.measures,
      this.points[side],
      table.width,
      column,
      table.values,
      load,
    );
  }

  /** Adds ∫ g (u − u′) v on one side to `matrix`, where u′ is on the other. g is a column. */
  addJump(side: Side, table: Table, column: number, matrix: Float64Array): void {
    loops().lagrangeJump(
      table.first,
      table.count,
      this.element.size,
      this.samples,
      this.#shapes,
      this.#weights,
      this.measures,
      this.slots,
      side,
      table.width,
      column,
      table.values,
      matrix,
    );
  }

  /** Adds ∫ g [u] [v] to `matrix`, for a constant g. */
  addCoupling(coefficient: number, matrix: Float64Array): void {
    const table = this.table(1);
    table.values.fill(coefficient);
    for (const side of SIDES) this.addJump(side, table, 0, matrix);
  }
}
