/** Check 2: orders of convergence for the heat equation on the unit square, one element thick. */
import { Backward } from "../../../src/physics/spectral/backward.ts";
import { type CheckResult, near } from "../../../src/simulation/verification.ts";
import {
  gaussRule,
  slopesAt,
  tensorProduct,
  valuesAt,
} from "../../../src/spaces/spectral/basis.ts";
import type { SpectralElements } from "../../../src/spaces/spectral/space.ts";
import { boxOf, DEGREES, spaceOn, STRAIGHT } from "./bench.ts";

const { PI, sin, cos } = Math, THICKNESS = 0.05;

/** The solution is this times 2 + sin πt. */
interface Shape {
  value(x: number, y: number): number;
  gradient(x: number, y: number): number[];
  laplacian(x: number, y: number): number;
}

const BOWL: Shape = {
  value: (x, y) => x * x + y * y,
  gradient: (x, y) => [2 * x, 2 * y],
  laplacian: () => 4,
};
const HILL: Shape = {
  value: (x, y) => sin(PI * x) * sin(PI * y),
  gradient: (x, y) => [PI * cos(PI * x) * sin(PI * y), PI * sin(PI * x) * cos(PI * y)],
  laplacian: (x, y) => -2 * PI * PI * HILL.value(x, y),
};
const amplitude = (time: number): number => 2 + sin(PI * time);

/** The errors in L2 and in the H1 seminorm, by a finer rule in the bottom face. Collective. */
function errorsOf(
  space: SpectralElements,
  u: Float64Array,
  shape: Shape,
  size: number,
  width: number,
) {
  const { basis, blocks, nodes } = space.levels[0],
    { points, weights } = gaussRule(basis.degree + 3);
  const [values, slopes] = [valuesAt, slopesAt].map((at) =>
    points.map((x) => at(basis.nodes.points, x))
  );
  const sums = new Float64Array(2);
  space.halo.update(u);
  for (let k = 0; k < points.length ** 2; k++) {
    const i = k % points.length,
      j = Math.floor(k / points.length),
      weight = weights[i] * weights[j] * width ** 2;
    const rows = [[values[i], values[j]], [slopes[i], values[j]], [values[i], slopes[j]]].map(
      tensorProduct,
    );
    blocks.ids.forEach((_, block) => {
      const [x, y] = [i, j].map((at, axis) =>
        blocks.points[24 * block + axis] + width * points[at]
      );
      const [value, ...slope] = rows.map((row) =>
        row.reduce((sum, w, q) => sum + w * u[nodes[block * basis.size + q]], 0)
      );
      sums[0] += weight * (value - size * shape.value(x, y)) ** 2;
      shape.gradient(x, y).forEach((exact, axis) =>
        sums[1] += weight * (slope[axis] / width - size * exact) ** 2
      );
    });
  }
  return space.team.comm.reduce("sum", sums).map(Math.sqrt);
}

/** From exact starting values, and with the exact flux through the sides. Collective. */
function errorsAt(
  shape: Shape,
  cells: number,
  degree: number,
  order: number,
  step: number,
  end: number,
) {
  const mesh = boxOf([1, 1, THICKNESS], [cells, cells, 1]);
  using space = spaceOn(mesh, { degree, quadrature: "lobatto" });
  const { halo, mesh: { points } } = space, edge = space.levels[0].basis.nodes.weights[0] / cells;
  const field = (at: Shape["value"]) =>
    halo.vector().map((_, p) => at(points[3 * p], points[3 * p + 1]));
  const profile = field(shape.value),
    forcing = field((x, y) =>
      shape.gradient(x, y).reduce((sum, slope, axis) => {
        const along = axis ? y : x;
        return sum + slope * (Number(along > 1 - 1e-9) - Number(along < 1e-9)) / edge;
      }, -shape.laplacian(x, y))
    );
  const fields = {
    voltage: profile.map((u) => u * amplitude(0)),
    midpoint: halo.vector(),
    rate: halo.vector(),
  };
  const { voltage, rate } = fields,
    diffusion = space.diffusion([{ ...STRAIGHT, conductivity: [1, 1, 1] }]);
  using backward = new Backward(diffusion, fields, order, step);
  for (let n = 2 - order; n <= Math.round(end / step); n++) {
    const time = n * step;
    if (n <= 0) {
      profile.forEach((u, p) => rate[p] = u * (amplitude(time) - amplitude(time - step)) / step);
      backward.remember(step);
      continue;
    }
    backward.predict(step);
    profile.forEach((u, p) => rate[p] = u * PI * cos(PI * time) + forcing[p] * amplitude(time));
    backward.complete(step);
    rate.forEach((change, p) => voltage[p] += step * change);
  }
  return errorsOf(space, voltage, shape, amplitude(end), 1 / cells);
}

export function* timeOrders(): Generator<CheckResult> {
  for (const order of [1, 2, 3]) {
    const [[coarse], [fine]] = [0.025, 0.0125].map((step) =>
      errorsAt(BOWL, 20, 3, order, step, 0.75)
    );
    yield near(2, `order in time of BDF${order}`, Math.log2(coarse / fine), order, 0.15);
  }
}

export function* spaceOrders(): Generator<CheckResult> {
  for (const degree of DEGREES) {
    const [coarse, fine] = [3, 6].map((cells) => errorsAt(HILL, cells, degree, 3, 0.001, 0.02));
    yield near(
      2,
      `order in L2 at degree ${degree}`,
      Math.log2(coarse[0] / fine[0]),
      degree + 1,
      0.25,
    );
    yield near(2, `order in H1 at degree ${degree}`, Math.log2(coarse[1] / fine[1]), degree, 0.25);
  }
}
