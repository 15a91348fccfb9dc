import { equal, ok } from "node:assert/strict";
import { Comm } from "../../src/native/comm.ts";
import { INNER, OUTER } from "../../src/spaces/lagrange/facets.ts";
import { errorNorms, loadOf } from "../../src/spaces/lagrange/integrals.ts";
import { simplexRule } from "../../src/spaces/lagrange/quadrature.ts";
import { LagrangeSpace } from "../../src/spaces/lagrange/space.ts";
import { close } from "../fixtures.ts";
import { meshOf, rowOf } from "../mesh/parts.ts";

const comm = Comm.world();
const factorial = (n) => n ? n * factorial(n - 1) : 1;

Deno.test("the rules integrate barycentric monomials up to their degree", () => {
  for (const powers of [[5, 0], [2, 3], [1, 2, 2], [0, 0, 7], [2, 1, 0, 3], [1, 1, 1, 1]]) {
    const dimension = powers.length - 1, degree = powers.reduce((a, b) => a + b);
    const { points, weights } = simplexRule(dimension, degree);
    const monomial = (at) => at.reduce((product, x, k) => product * x ** powers[k], 1);
    const exact = powers.reduce((product, power) => product * factorial(power), 1) *
      factorial(dimension) / factorial(dimension + degree);
    close(points.reduce((sum, at, q) => sum + weights[q] * monomial(at), 0), exact, 1e-15);
  }
});

/** The unit box, with the cube from 0.25 to 0.75 as a second compartment. */
function cubeInBox(dimension, degree) {
  const lengths = (length) => `${Array(dimension).fill(length).join(" ")} mm`;
  const regions = [{ tag: 1, box: { from: lengths(0.25), to: lengths(0.75) } }];
  const mesh = meshOf({ box: lengths(1), spacing: "0.25 mm", regions });
  return new LagrangeSpace(mesh, degree, [new Map([[0, 0]]), new Map([[1, 1]])]);
}

const fieldOf = ({ compartments, mesh }, given) =>
  Float64Array.from(compartments, (own, point) => given(rowOf(mesh.points, point), own));

/** u·A u. */
function energy(space, matrix, field) {
  const product = space.halo.vector();
  space.multiply(matrix, field, product);
  return comm.sum(product.reduce((sum, value, point) => sum + value * field[point], 0));
}

for (const [dimension, degree] of [[2, 1], [2, 2], [3, 1], [3, 2]]) {
  Deno.test(`doubled elements of degree ${degree} in ${dimension}D integrate exactly`, () => {
    using space = cubeInBox(dimension, degree);
    const side = 2 * degree, doubled = (side + 1) ** dimension - (side - 1) ** dimension;
    equal(comm.sum(space.halo.owned), (2 * side + 1) ** dimension + doubled);
    const ids = space.halo.vector();
    ids.set(space.mesh.ids.subarray(0, space.halo.owned));
    ok(space.halo.update(ids).every((id, point) => id === space.mesh.ids[point]));

    // u = xᵖ inside and 0 outside, with the coefficient c = 3 y, whose mean there is 1.5.
    const inside = ([x], own) => own * x ** degree, u = fieldOf(space, inside);
    const moment = (n) => (0.75 ** (n + 1) - 0.25 ** (n + 1)) / (n + 1) * 0.5 ** (dimension - 1);
    close(energy(space, space.mass(1), u), moment(2 * degree), 1e-14);
    for (const plain of [false, true]) {
      const y = fieldOf(space, (at) => at[1]);
      const matrix = space.addStiffness(space.matrix(), Float64Array.of(9, 3), y, plain);
      close(energy(space, matrix, u), 1.5 * degree ** 2 * moment(2 * degree - 2), 1e-13);
    }
    const [outer, inner] = errorNorms(space, u, () => 0, 2), load = loadOf(space, inside);
    close(Math.hypot(outer, inner ** 2 - moment(2 * degree)), 0, 1e-14);
    const total = comm.sum(load.subarray(0, space.halo.owned).reduce((a, b) => a + b, 0));
    close(total, moment(degree), 1e-14);

    const { interfaces } = space, coupling = space.matrix();
    interfaces.addCoupling(1, coupling);
    const ends = (0.25 ** (2 * degree) + 0.75 ** (2 * degree)) * 0.5 ** (dimension - 1);
    close(energy(space, coupling, u), ends + 4 * (dimension - 1) * moment(2 * degree), 1e-14);
    close(energy(space, coupling, fieldOf(space, ([x]) => x)), 0, 1e-14);
    ok(interfaces.points[INNER].every((point) => space.compartments[point] === 1));
    ok(interfaces.points[OUTER].every((point) => space.compartments[point] === 0));
  });
}
