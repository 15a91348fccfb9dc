import { equal, ok } from "node:assert/strict";
import {
  boxOf,
  MUSCLE,
  noise,
  scrambledBox,
  spaceOn,
  STRAIGHT,
} from "../../scenarios/verification/matrix-free-sem/bench.ts";
import { productError } from "../../scenarios/verification/matrix-free-sem/operator.ts";
import { ownElements } from "../../src/mesh/mesh.ts";
import { meshSchema, nodeValues, openMesh } from "../../src/mesh/open.ts";
import { Simplex } from "../../src/mesh/simplex.ts";
import { algebraOf } from "../../src/spaces/spectral/krylov.ts";
import { close, testContext } from "../fixtures.ts";

const fieldOf = ({ halo, mesh: { points } }, at) =>
  halo.vector().map((_, p) => at(...points.subarray(3 * p, 3 * p + 3)));
const total = ({ team }, values) => team.comm.sum(values.reduce((a, b) => a + b, 0));
const simplices = (lengths, cells) => ({ ...boxOf(lengths, cells), blocks: undefined });
const OBLIQUE = { ...MUSCLE, conductivity: [3, 1, 1], fibre: [1, 1, 0] };

const MESHES = {
  "whole and broken rows of a box": () => [boxOf([2, 3, 1], [2, 17, 3]), {}],
  "turned and halved hexahedra": () => [scrambledBox([2, 3, 1]), { refine: 1 }],
  "cut tetrahedra": () => [simplices([2, 3, 1], [2, 2, 1]), {}],
  "cut triangles": () => [simplices([2, 3], [4, 3]), {}],
};

for (const [name, make] of Object.entries(MESHES)) {
  Deno.test(`spectral elements on ${name} have the volume and energy of a linear field`, () => {
    const [mesh, settings] = make();
    using space = spaceOn(mesh, { degree: 3, ...settings }, 3);
    const { operator } = space.diffusion([OBLIQUE]), u = fieldOf(space, (x, y) => 2 * x + y);
    // The gradient is 3/√2 along the fibre and 1/√2 across it.
    const energy = algebraOf(operator.level).dot(u, operator.apply(space.halo.vector(), [0, 1], u));
    close(energy, 6 * (3 * 4.5 + 0.5), 1e-9, "energy");
    close(total(space, space.mass([0])), 6, 1e-11, "volume");
    ok(productError(space, operator, [1, 1]) < 1e-12);

    const simplex = new Simplex(space.mesh), own = ownElements(space.mesh);
    close(
      total(space, Float64Array.from(own, (e) => simplex.load(e).signedMeasure)),
      6,
      1e-11,
      "drawn",
    );
    equal(space.team.comm.sum(own.length), space.mesh.total.elements);
    equal(space.team.comm.sum(space.halo.owned), space.mesh.total.nodes);
  });
}

Deno.test("the product along a box's axes is the assembled one, with both quadratures", () => {
  for (const quadrature of ["gauss", "lobatto"]) {
    using space = spaceOn(boxOf([2, 3, 1], [3, 2, 9]), { quadrature }, 2);
    ok(productError(space, space.diffusion([STRAIGHT]).operator, [2, 1]) < 1e-12);
  }
});

Deno.test("explicit diffusion conserves charge, and its bound is safe and close", () => {
  for (const quadrature of ["gauss", "lobatto"]) {
    using space = spaceOn(scrambledBox([3, 3, 2]), { degree: 3, quadrature });
    const diffusion = space.diffusion([MUSCLE]),
      apply = diffusion.explicit(),
      { halo, mesh } = space;
    const { dot } = algebraOf(diffusion.operator.level), mass = space.mass([0]);
    let x = halo.vector().map((_, p) => noise(mesh.ids[p])), growth;
    for (let k = 0; k < 300; k++) {
      const next = halo.vector();
      apply(next, 0, x, 1 / Math.sqrt(dot(x, x)), halo.update(x));
      [x, growth] = [next, Math.sqrt(dot(next, next))];
    }
    close(total(space, mass.map((own, p) => own * x[p])), 0, 1e-12, "charge");
    close(diffusion.bound / growth, 1.06, 0.03, "bound over the power method's");
  }
});

Deno.test("a sample reproduces a cubic, and there is none outside", () => {
  using space = spaceOn(boxOf([2, 3, 1], [2, 3, 2]), { degree: 3 });
  const cubic = (x, y, z) => x ** 3 * y - z * y * y, u = fieldOf(space, cubic);
  const [{ points, weights }, outside] = space.sample([[1.3, 0.4, 0.77], [2.1, 1, 1]]);
  close(total(space, weights.map((w, k) => w * u[points[k]])), cubic(1.3, 0.4, 0.77), 1e-12);
  equal(outside, undefined);
});

Deno.test("a shape covers its own volume, wherever its edge falls among the nodes", () => {
  using space = spaceOn(boxOf([4, 3, 3], [4, 3, 3]), {});
  const mass = space.mass([0]);
  const volume = (shape) => total(space, space.coverage(shape).map((share, p) => share * mass[p]));
  close(volume({ box: { from: [0, 0, 0], to: [1.5, 1.1, 0.9] } }), 1.485, 0.01);
  close(volume({ sphere: { centre: [2, 1.4, 1.5], radius: 1.2 } }), 7.238, 0.02);
});

Deno.test("values for a mesh's nodes reach all spectral nodes, through any refinement", () => {
  const settings = meshSchema.parse({ box: "2 2 4 mm", spacing: "1 mm", refine: 1 }),
    context = testContext();
  for (const cut of [{}, { blocks: undefined }]) {
    const mesh = { ...openMesh(settings, context)[0], ...cut };
    using space = spaceOn(mesh, { degree: 2, preconditioner: "multigrid" });
    const { values } = nodeValues(space.mesh, settings, "transmural", context);
    ok(values.every((depth, p) => Math.abs(depth - space.mesh.points[3 * p + 2] / 4) < 1e-12));
  }
});

Deno.test("all preconditioners give one solution, where regions leave families incomplete", () => {
  const regions = [{ tag: 1, sphere: { centre: "2 1 1 mm", radius: "0.6 mm" } }];
  const settings = meshSchema.parse({ box: "4 2 2 mm", spacing: "0.5 mm", regions });
  const energies = ["jacobi", "multigrid", "none", "assembled"].map((preconditioner) => {
    const mesh = openMesh(settings, testContext())[0];
    using space = spaceOn({ ...mesh, tags: mesh.tags.map(() => 0) }, { degree: 2, preconditioner });
    const diffusion = space.diffusion([STRAIGHT]),
      x = fieldOf(space, (x, y) => Math.sin(3 * x) * y);
    using system = diffusion.implicit(0.5);
    const w = space.halo.vector();
    ok(system.solve(x, w) <= (preconditioner === "multigrid" ? 5 : 100));
    close(total(space, space.mass([0])), 15, 1e-11, "volume");
    return algebraOf(diffusion.operator.level).dot(w, x);
  });
  for (const energy of energies) close(energy / energies[0], 1, 1e-5);
});
