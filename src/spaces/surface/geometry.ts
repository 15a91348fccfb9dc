/** Curved elements: polynomial maps of their own degree, and the metric that comes from them. */
import { cross, dot } from "../../mesh/simplex.ts";
import type { Curving } from "./curving.ts";
import type { Polygons } from "./polygons.ts";
import { Reference, type Table } from "./reference.ts";

export class Geometry {
  readonly map: Reference;
  /** The position of each of the map's nodes in each element. */
  readonly places: Float64Array;
  /** Of the point that was loaded last. */
  readonly position = new Float64Array(3);
  /** There: the derivatives by r and by s, and the unit normal. */
  readonly edges = new Float64Array(9);
  /** There: √det g. */
  area = 0.5;

  constructor(readonly polygons: Polygons, degree: number, curving?: Curving) {
    const { ids, points, width } = polygons, map = this.map = new Reference(width, degree);
    const all = map.nodes.map((node) => map.weightsAt(node)), point = new Float64Array(3);
    this.places = new Float64Array(3 * map.size * ids.length);
    for (let element = 0; element < ids.length; element++) {
      all.forEach((weights, node) => {
        point.fill(0);
        for (let k = 0; k < 3 * width; k++) {
          point[k % 3] += weights[k / 3 | 0] * points[3 * width * element + k];
        }
        curving?.(element, weights, point);
        this.places.set(point, 3 * (element * map.size + node));
      });
    }
  }

  /** At point `q` of a table of the `map`. */
  load(element: number, table: Table, q: number): this {
    const { edges, map: { corners, size }, places, position } = this;
    for (let part = 0; part < 3; part++) {
      const row = table[part], to = part ? edges : position, at = part === 2 ? 3 : 0;
      let x = 0, y = 0, z = 0;
      for (let k = q * size, from = 3 * size * element; k < (q + 1) * size; k++, from += 3) {
        x += row[k] * places[from];
        y += row[k] * places[from + 1];
        z += row[k] * places[from + 2];
      }
      to[at] = x;
      to[at + 1] = y;
      to[at + 2] = z;
    }
    // A cable lies along x, and counts as a strip of unit width.
    if (corners === 2) edges[4] = 1;
    cross(edges, 6, edges, 0, 3);
    this.area = Math.sqrt(dot(edges, 6, edges, 6));
    for (let k = 6; k < 9; k++) edges[k] /= this.area;
    return this;
  }
}

/**
 * Stores W₁₁, W₁₂ and W₂₂, with which ∇u · S ∇v dS is ∇ᵣu · W ∇ᵣv dr ds at the loaded point. S has
 * the `conductivity` along each of three `axes`.
 */
export type Metric = (
  geometry: Geometry,
  axes: Float64Array,
  conductivity: number[],
  out: Float64Array,
) => void;

/** W = √det g · g⁻¹ (Tᵀ S T) g⁻¹, where T has the two tangents and g = Tᵀ T. */
export const surfaceMetric: Metric = ({ area, edges }, axes, conductivity, out) => {
  const rr = dot(edges, 0, edges, 0), rs = dot(edges, 0, edges, 3), ss = dot(edges, 3, edges, 3);
  out[0] = out[1] = out[2] = 0;
  for (let k = 0; k < 3; k++) {
    const a = dot(edges, 0, axes, 3 * k), b = dot(edges, 3, axes, 3 * k);
    const first = ss * a - rs * b,
      second = rr * b - rs * a,
      scale = conductivity[k] / (area * area * area);
    out[0] += scale * first * first;
    out[1] += scale * first * second;
    out[2] += scale * second * second;
  }
};
