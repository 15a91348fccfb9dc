/** Integrals of given functions over a Lagrange space: loads, and norms of errors. */
import type { Vector } from "../../scenario/quantities.ts";
import { simplexRule } from "./quadrature.ts";
import type { LagrangeSpace } from "./space.ts";

/** A function of position, which may differ between regions. */
export type Given = (at: Vector, region: number) => number;

type Visitor = (element: number, given: number, weight: number, shapes: number[]) => void;

/** The rule is finer than the elements, so that its own error hides no order of convergence. */
function forEachSample(space: LagrangeSpace, given: Given, visit: Visitor): void {
  const { element, measures, regions, elements: { corners, points, dimension } } = space;
  const rule = simplexRule(dimension, 2 * element.degree + 2), at: Vector = [0, 0, 0];
  const shapes = rule.points.map((own) => element.shapes(own)), width = dimension + 1;
  for (let e = 0; e < measures.length; e++) {
    rule.points.forEach((shares, q) => {
      for (let axis = 0; axis < 3; axis++) {
        at[axis] = 0;
        for (let k = 0; k < width; k++) {
          at[axis] += shares[k] * points[3 * corners[e * width + k] + axis];
        }
      }
      visit(e, given(at, regions[e]), measures[e] * rule.weights[q], shapes[q]);
    });
  }
}

/** ∫ f v, as a vector of the halo whose ghosts mean nothing. */
export function loadOf(space: LagrangeSpace, given: Given): Float64Array {
  const load = space.halo.vector(), { points, element: { size } } = space;
  forEachSample(space, given, (element, value, weight, shapes) => {
    for (let i = 0; i < size; i++) load[points[element * size + i]] += weight * value * shapes[i];
  });
  return load;
}

/** The L² norm of `field` less `exact` in each of the first `count` regions. Collective. */
export function errorNorms(
  space: LagrangeSpace,
  field: Float64Array,
  exact: Given,
  count: number,
): Float64Array {
  const squares = new Float64Array(count), { halo, points, regions, element: { size } } = space;
  forEachSample(space, exact, (element, value, weight, shapes) => {
    if (points[element * size] >= halo.owned) return;
    for (let i = 0; i < size; i++) value -= shapes[i] * field[points[element * size + i]];
    squares[regions[element]] += weight * value ** 2;
  });
  return halo.comm.reduce("sum", squares).map(Math.sqrt);
}
