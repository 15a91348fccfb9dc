import { deepEqual, equal, ok } from "node:assert/strict";
import { boxMesh } from "../../src/mesh/box.ts";
import { Comm } from "../../src/native/comm.ts";
import { p1 } from "../../src/spaces/p1/space.ts";
import { close } from "../fixtures.ts";

const team = { comm: Comm.world(), threads: 1 };
const material = (changes) => ({
  tags: [0],
  capacity: 2,
  conductivity: [6, 6, 6],
  key: [],
  ...changes,
});

/** A box whose points are then moved by `warp`. */
function spaceOn(lengths, cells, mass = "lumped", warp = (point) => point) {
  const mesh = boxMesh(team.comm, lengths, cells), flat = mesh.points.slice();
  for (let k = 0; k < flat.length; k += 3) mesh.points.set(warp([...flat.slice(k, k + 3)]), k);
  const space = p1.open(mesh, { mass }, team);
  const field = (f) =>
    space.halo.vector().map((_, node) => f(...flat.slice(3 * node, 3 * node + 3)));
  return Object.assign(space, { field });
}

/** −M⁻¹K x at the owned points. */
function rates(space, medium, x) {
  const diffusion = space.diffusion([medium]), out = space.halo.vector();
  if (diffusion.bound < Infinity) {
    diffusion.explicit()(out, 0, x, 1, x);
  } else {
    using system = diffusion.implicit(0);
    system.solve(x, out);
  }
  return out.subarray(0, space.halo.owned);
}

Deno.test("an orthotropic tensor at an angle acts exactly on a quadratic", () => {
  using space = spaceOn([4, 4, 4], [4, 4, 4]);
  const medium = material({ conductivity: [9, 4, 1], fibre: [1, 2, 2], sheet: [2, 1, -2] });
  const result = rates(space, medium, space.field((x, y) => x * y + x * x));
  // In ninths, σxx = 9 + 4·4 + 4 and σxy = 9·2 + 4·2 − 4, with the normal (2, −2, 1)/3.
  const expected = (2 * 29 / 9 + 2 * 22 / 9) / 2;
  const inner = space.field((...point) => Number(point.every((x) => x > 0 && x < 4)));
  equal(team.comm.sum(result.filter((_, node) => inner[node]).length), 27);
  result.forEach((rate, node) => inner[node] && close(rate, expected, 1e-10));
});

for (const [mass, order, sign] of [["lumped", 2, -1], ["consistent", 2, 1], ["blended", 4, -1]]) {
  Deno.test(`with ${mass} mass a cosine decays at the analytic rate, to order ${order}`, () => {
    const [coarse, fine] = [8, 16].map((cells) => {
      using space = spaceOn([Math.PI], [cells], mass);
      const x = space.field(Math.cos), result = rates(space, material(), x);
      const first = space.mesh.ids.subarray(0, space.mesh.owned).indexOf(0);
      return team.comm.sum(first < 0 ? 0 : result[first] / -3 - 1);
    });
    close(Math.log2(coarse / fine), order, 0.05, "the order");
    equal(Math.sign(fine), sign);
  });
}

Deno.test("on a cylinder the fibres follow the surface", () => {
  const rolled = ([x, y]) => [Math.cos(x), Math.sin(x), y], cells = 64;
  for (const [fibre, diffusivity] of [[[0, 0, 1], 1], [undefined, 4]]) {
    using space = spaceOn([Math.PI, 1], [cells, 4], "lumped", rolled);
    const { mesh } = space;
    // Around the cylinder, and tilted out of it.
    mesh.fibres = Float32Array.from([...mesh.tags.keys()].flatMap((e) => {
      const [x, y] = mesh.points.subarray(3 * mesh.corners[3 * e]);
      return [-y + 0.3 * x, x + 0.3 * y, 0];
    }));
    const x = space.field(Math.cos), inner = space.field((_, y) => Number(y > 0 && y < 1));
    rates(space, material({ conductivity: [8, 2, 2], fibre }), x).forEach((rate, node) => {
      if (inner[node]) close(rate, -diffusivity * x[node], 1e-3);
    });
  }
});

Deno.test("the spectral bound is above the largest eigenvalue, and within twice it", () => {
  for (const mass of ["lumped", "blended"]) {
    using space = spaceOn([3, 2, 1], [6, 5, 4], mass);
    const { halo, mesh } = space, medium = material({ conductivity: [9, 1, 1], fibre: [1, -1, 1] });
    const diffusion = space.diffusion([medium]), apply = diffusion.explicit();
    let x = halo.vector().map((_, node) => Math.sin(mesh.ids[node] ** 2)), growth;
    for (let power = 0; power < 300; power++) {
      const y = halo.vector();
      apply(y, 0, x, 1, x);
      growth = team.comm.max(Math.max(...y.map(Math.abs)));
      x = halo.update(y.map((value) => value / growth));
    }
    ok(growth <= diffusion.bound && diffusion.bound < 2 * growth, `${growth}, ${diffusion.bound}`);
  }
});

Deno.test("masses add up to the volume, and spacings are the grid's", () => {
  using space = spaceOn([3, 2, 1], [6, 8, 10]);
  close(team.comm.sum(space.mass([0]).reduce((a, b) => a + b, 0)), 6, 1e-12);
  const spacing = space.spacing(material({ fibre: [1, 0, 0] }));
  [0.5, 0.25, 0.1].forEach((width, axis) => close(spacing[axis], width, 1e-12));
});

Deno.test("sampling reproduces a linear field, and refuses points outside", () => {
  using space = spaceOn([3, 2, 1], [3, 4, 2]);
  const linear = (x, y, z) => 1 + 2 * x - 3 * y + 5 * z, field = space.field(linear);
  const inside = [[0, 0, 0], [3, 2, 1], [1, 1, 0.5], [1.3, 0.77, 0.21], [2.9, 2, 0.4]];
  space.sample(inside).forEach(({ points, weights }, k) => {
    const part = points.reduce((sum, point, j) => sum + weights[j] * field[point], 0);
    close(team.comm.sum(part), linear(...inside[k]), 1e-12);
  });
  deepEqual(space.sample([[3.1, 1, 0.5], [1, 1, -0.05]]), [undefined, undefined]);
});
