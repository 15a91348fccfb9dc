/** A spherical harmonic, as the solution of Helmholtz's equation and of the heat equation. */
import { atLeast, type CheckResult, near } from "../../../src/simulation/verification.ts";
import type { SurfaceElements } from "../../../src/spaces/surface/space.ts";
import { PASSIVE } from "../bench/passive.ts";
import { gridSurface, surfaceFile, triangulated } from "../bench/surfaces.ts";
import { Watched } from "../bench/watched.ts";
import {
  atrial,
  bentSpace,
  type Field,
  integral,
  interpolated,
  polygonsFrom,
  solveHelmholtz,
  UNIT,
} from "./bench.ts";

/** Legendre's P₆, at the radial projection. */
const harmonic: Field = (point) => {
  const square = (point[2] / Math.hypot(...point)) ** 2;
  return (((231 * square - 315) * square + 105) * square - 5) / 16;
};

/** The L2 error on the paper's patch of the unit sphere, with `parts` times its 6 × 3 cells. */
function patchError(degree: number, geometryDegree: number, triangles = false, parts = 1): number {
  const cells = gridSurface(
    6 * parts,
    3 * parts,
    (u, v) => [Math.PI * (u - 0.5), Math.PI * (v - 0.5) / 2, 0],
  );
  using space = bentSpace(
    polygonsFrom(triangles ? triangulated(cells) : cells),
    degree,
    geometryDegree,
    (
      [east, north],
    ) => [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)],
  );
  const u = solveHelmholtz(space, UNIT, (point) => 43 * harmonic(point), harmonic);
  return Math.sqrt(integral(space, u, (point, own) => (own - harmonic(point)) ** 2));
}

function within3(check: string, measured: number, value: number): CheckResult {
  const passed = measured >= value / 3 && measured <= 3 * value;
  return { number: 1, check, measured, expected: `${value} within a factor of 3`, passed };
}

export function* helmholtz(): Generator<CheckResult> {
  let before = NaN;
  for (const [degree, expected] of [[2, 2.8e-2], [4, 5.5e-4], [6, 5.9e-6], [8, 4e-8]]) {
    yield within3(
      `the L2 error on quadrilaterals at P = ${degree}, Pg = 6`,
      patchError(degree, 6),
      expected,
    );
    const error = patchError(degree, 6, true);
    if (degree > 2) {
      yield atLeast(
        1,
        `on triangles, the error at P = ${degree - 2} over that at ${degree}`,
        before / error,
        10,
      );
    }
    before = error;
  }
  for (const [k, expected] of [3.5e-2, 1.1e-4, 2e-5].entries()) {
    yield within3(`the floor at P = 8, Pg = ${k + 1}`, patchError(8, k + 1), expected);
  }
  const [coarse, fine] = [8, 16].map((parts) => patchError(1, 1, false, parts));
  yield near(1, "the order at P = Pg = 1", Math.log2(coarse / fine), 2, 0.15);
}

export function* heat(): Generator<CheckResult> {
  const sides = [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((side) => (u: number, v: number) => {
      const point = [u, v].map((x) => Math.tan(Math.PI * (x - 0.5) / 2)).toSpliced(axis, 0, side);
      return point.map((x) => x / Math.hypot(...point));
    })
  );
  using sphere = surfaceFile(gridSurface(16, 16, ...sides));
  for (const [step, expected] of [[0.01, 1.11e-3], [0.005, 2.73e-4], [0.0025, 6.77e-5]]) {
    using run = new Watched(atrial.with({
      method: { scheme: "bdf2", normals: "radial", tolerance: 1e-7 },
      mesh: { file: sphere.file },
      tissue: { cell: PASSIVE, conductivity: "0.14 S/m" },
      stimuli: [],
      time: { step: `${step} ms` },
    }));
    const { physics } = run,
      space = physics.space as SurfaceElements,
      u = interpolated(space, harmonic);
    physics.voltage.set(u.subarray(0, space.halo.owned));
    physics.advance(0.1, () => {});
    u.set(physics.voltage);
    const amplitude = integral(space, space.halo.update(u), (point, own) => own * harmonic(point)) /
      (4 * Math.PI / 13);
    yield near(
      2,
      `BDF2's relative error in the amplitude at a step of ${step}`,
      Math.abs(amplitude / Math.exp(-0.42) - 1),
      expected,
      0.1 * expected,
    );
  }
}
