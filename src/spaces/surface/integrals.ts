/** Integrals over curved elements. */
import type { Vector } from "../../scenario/quantities.ts";
import { Frame } from "../frame.ts";
import type { Material } from "../space.ts";
import { type Geometry, type Metric, surfaceMetric } from "./geometry.ts";
import type { Reference, Table } from "./reference.ts";

/** Of one element, by rows. They are valid until the next. */
export type MatrixVisitor = (element: number, mass: Float64Array, stiffness: Float64Array) => void;

/** Gives the factor of the conductivity at an element's quadrature point. */
export type Scaling = (element: number, q: number) => number;

export class Integrals {
  readonly weights: number[];
  readonly basis: Table;
  readonly #map: Table;

  constructor(readonly geometry: Geometry, readonly reference: Reference) {
    const { points, weights } = reference.rule(
      Math.max(reference.degree + 2, geometry.map.degree + 1),
    );
    [this.weights, this.basis, this.#map] = [
      weights,
      reference.tabulate(points),
      geometry.map.tabulate(points),
    ];
  }

  /** Loads a quadrature point into the geometry, and returns the area that it stands for. */
  load(element: number, q: number): number {
    return this.weights[q] * this.geometry.load(element, this.#map, q).area;
  }

  /** At an element's quadrature point, the field that has `values` at the elements' `nodes`. */
  valueOf(values: Float64Array, nodes: Int32Array, element: number, q: number): number {
    const { basis: [table], reference: { size } } = this;
    let sum = 0;
    for (let k = 0; k < size; k++) sum += table[q * size + k] * values[nodes[element * size + k]];
    return sum;
  }

  /** Gives a material's axes at the loaded point, with the fibre laid into the tangent plane. */
  frames(material: Material): (element: number) => Float64Array {
    const { geometry } = this, { directionsAt, fibres, ids, tags, width } = geometry.polygons;
    const own = directionsAt
      ? { fibres: new Float32Array(3 * ids.length), sheets: new Float32Array(3 * ids.length) }
      : { fibres };
    const frame = new Frame(
      { dimension: Math.min(2, width - 1), elementIds: ids, tags, ...own },
      material,
    );
    return (element) => {
      directionsAt?.([...geometry.position] as Vector, own, element);
      return frame.load(element, geometry);
    };
  }

  forEachMatrix(
    materials: Material[],
    visit: MatrixVisitor,
    scaling?: Scaling,
    metric: Metric = surfaceMetric,
  ): void {
    const { basis: [values, byR, byS], geometry, reference: { size }, weights } = this;
    const mass = new Float64Array(size * size),
      stiffness = new Float64Array(size * size),
      w = new Float64Array(3);
    for (const material of materials) {
      const within = new Set(material.tags), axesIn = this.frames(material);
      geometry.polygons.tags.forEach((tag, element) => {
        if (!within.has(tag)) return;
        mass.fill(0);
        stiffness.fill(0);
        for (let q = 0, row = 0; q < weights.length; q++, row += size) {
          const capacity = material.capacity * this.load(element, q),
            scale = weights[q] * (scaling?.(element, q) ?? 1);
          metric(geometry, axesIn(element), material.conductivity, w);
          for (let m = 0; m < size; m++) {
            const r = scale * byR[row + m],
              s = scale * byS[row + m],
              own = capacity * values[row + m];
            const a = w[0] * r + w[1] * s, b = w[1] * r + w[2] * s;
            for (let n = 0; n <= m; n++) {
              mass[m * size + n] += own * values[row + n];
              stiffness[m * size + n] += a * byR[row + n] + b * byS[row + n];
            }
          }
        }
        for (let m = 0; m < size; m++) {
          for (let n = 0; n < m; n++) {
            mass[n * size + m] = mass[m * size + n];
            stiffness[n * size + m] = stiffness[m * size + n];
          }
        }
        visit(element, mass, stiffness);
      });
    }
  }
}
