/** The fractional differences and the transfers, against their formulas. */
import { Comm } from "../../../src/native/comm.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { Simplex } from "../../../src/mesh/simplex.ts";
import { ownElements } from "../../../src/mesh/mesh.ts";
import { Grid } from "../../../src/spaces/fractional/grid.ts";
import { centredWeights, Riesz } from "../../../src/spaces/fractional/riesz.ts";
import { simplexRule } from "../../../src/spaces/lagrange/quadrature.ts";
import { largest } from "../bench/values.ts";
import { at, disc, Immersed, test3 } from "./bench.ts";

export function* weights(): Generator<CheckResult> {
  const known = [[1.8, [1.812435, -0.858522, -0.029604]], [2, [2, -1, 0]]] as const;
  for (const [order, values] of known) {
    const error = largest(centredWeights(order, 3).map((g, p) => g - values[p]));
    yield atMost(1, `the error in g₀, g₁ and g₂ at order ${order}`, error, order < 2 ? 5e-7 : 0);
  }
  const grid = new Grid([0, 0], [0.5, 0.25], [76, 44]), [nx, ny] = grid.counts;
  const u = new Float64Array(grid.nodes).map((_, k) => Math.sin(k * k)), fast = u.slice();
  for (const orders of [[1.8, 1.3], [1.5, 2]]) {
    const coefficients = [1, 0.3], team = { comm: Comm.world(), threads: 1 };
    using riesz = new Riesz(grid, { orders, coefficients, tolerance: 0 }, team);
    riesz.apply(fast, 0, u, 1, u);
    const [gx, gy] = orders.map((order, k) =>
      centredWeights(order, grid.counts[k]).map((g) =>
        coefficients[k] * g / grid.spacing[k] ** order
      )
    );
    const errors = fast.map((value, node) => {
      const i = node % nx, j = Math.floor(node / nx);
      for (let k = 0; k < nx; k++) value -= gx[Math.abs(i - k)] * u[j * nx + k];
      for (let k = 0; k < ny; k++) value -= gy[Math.abs(j - k)] * u[k * nx + i];
      return value;
    });
    yield atMost(
      1,
      `the fast product against whole sums, at orders ${orders.join(" and ")}`,
      largest(errors),
      1e-12,
    );
  }
}

/** A sheet with a hole, which is sheared and squeezed across a grid of unequal spacings. */
const deforming = test3.with({
  mesh: { spacing: "0.1 mm", inclusions: [{ tag: 1, branches: [disc(0.5, 0.5, 0.22)] }] },
  tissue: { region: 0 },
  method: {
    spacing: "0.06 0.045 mm",
    motion: {
      frames: [{
        time: "1 ms",
        squeeze: { centre: "0.5 0.5 mm", from: "0.22 mm", to: "0.15 mm" },
        matrix: [[1.3, 0.2], [-0.1, 0.9]],
      }],
    },
  },
});

export function* kernel(): Generator<CheckResult> {
  using run = new Immersed(deforming);
  const { tissue, space } = run.physics, { grid } = tissue, { comm, corners } = space.mesh;
  const cell = grid.spacing[0] * grid.spacing[1], rule = simplexRule(2, 4);
  const cubic = ([x, y]: number[]): number =>
    1 + x * x * x - 2 * x * x * y + x * y * y / 2 + y * y * y - x * y;
  for (const [time, when] of [[0, "at rest"], [0.7, "deformed"]] as const) {
    tissue.moveTo(time);
    const [first, last] = run.frames, points = first.map((x, k) => x + time * (last[k] - x));
    const simplex = new Simplex({ dimension: 2, corners, points });
    const area = comm.sum(
      ownElements(space.mesh).reduce((sum, e) => sum + simplex.load(e).measure, 0),
    );
    const marked = cell * tissue.marker.reduce((sum, value) => sum + value);
    yield atMost(
      1,
      `the marker's integral less the mesh's area, ${when}`,
      Math.abs(marked - area),
      1e-12,
    );

    const u = tissue.marker.map((_, node) => cubic(grid.positionOf(node)));
    const errors = tissue.transfer.interpolate(u).map((load) => cell * load);
    space.mesh.tags.forEach((_, e) => {
      const own = corners.subarray(3 * e, 3 * e + 3), { measure } = simplex.load(e);
      rule.points.forEach((shares, q) => {
        const place = [0, 1].map((k) =>
          shares.reduce((sum, s, c) => sum + s * points[3 * own[c] + k], 0)
        );
        own.forEach((node, c) =>
          errors[node] -= measure * rule.weights[q] * shares[c] * cubic(place)
        );
      });
    });
    const error = run.largest(errors.subarray(0, space.mesh.owned)) / cell;
    yield atMost(1, `the error in an interpolated cubic, ${when}`, error, 1e-12);
  }
}

/** The times are in `scripts/benchmark fractional`. */
export function* cost(): Generator<CheckResult> {
  const [coarse, fine] = [1 / 32, 1 / 64].map((h) => {
    using run = new Immersed(at(test3, h));
    const { transfer } = run.physics.tissue;
    return [transfer.gaussPoints, transfer.entries].map((count) => Comm.world().sum(count));
  });
  const growth = 4 * (fine[1] / coarse[1]) / (fine[0] / coarse[0]);
  yield near(
    6,
    "the growth of a transfer's operations, for 4 times the Gauss points",
    growth,
    4,
    1,
  );
}
