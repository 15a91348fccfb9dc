/** The weights against the paper's formula, and the operator's eigenvalues. */
import { InputError } from "../../../src/input/error.ts";
import { distribute } from "../../../src/mesh/distribute.ts";
import { geodesic } from "../../../src/mesh/generators/geodesic.ts";
import type { Mesh } from "../../../src/mesh/mesh.ts";
import { Comm } from "../../../src/native/comm.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { algebraOf } from "../../../src/spaces/krylov.ts";
import { Monolayer } from "../../../src/spaces/monolayer/space.ts";
import type { Material } from "../../../src/spaces/space.ts";
import { gridSurface, meshOf, type Surface, triangulated } from "../bench/surfaces.ts";
import { largest } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";
import { quarterSheet, threeSheets } from "./bench.ts";

const UNIT: Material = { tags: [0], capacity: 1, conductivity: [1, 1, 1], key: [] };
const ALONG = 1.25, ACROSS = 0.2;

const open = (mesh: Mesh): Monolayer => new Monolayer(mesh, true, { comm: mesh.comm, threads: 1 });
const dot = (a: number[], b: number[]): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
const mixed = (p: number, a: number[], q: number, b: number[]) => a.map((x, k) => p * x + q * b[k]);

/** Equations 8 to 10 of the paper: the weights S between all nodes, and the control areas Ω. */
function paperWeights({ points, faces }: Surface, fibres: number[][]) {
  const weights = points.map(() => points.map(() => 0)), areas = points.map(() => 0);
  faces.forEach((face, t) => {
    for (const order of ["012", "021", "102", "120", "201", "210"]) {
      const [i, j, k] = [...order].map((corner) => face[+corner]);
      const [a, b] = [j, k].map((end) => mixed(1, points[end], -1, points[i]));
      const aa = dot(a, a), ab = dot(a, b), bb = dot(b, b), delta = aa * bb - ab * ab;
      const [fa, fb] = [a, b].map((edge) => dot(edge, fibres[t]));
      const fibre = mixed(bb * fa - ab * fb, a, aa * fb - ab * fa, b);
      const left = mixed(bb, a, -ab, b), right = mixed(bb - ab, a, aa - ab, b);
      const flux = ACROSS * dot(left, right) +
        (ALONG - ACROSS) * dot(left, fibre) * dot(right, fibre) / dot(fibre, fibre);
      weights[i][j] += flux / (2 * delta ** 1.5);
      areas[i] += Math.sqrt(delta) / 12;
    }
  });
  return { weights, areas };
}

/** 1 if the paper's sheet is refused as unstable at this step. */
function refusedAt(step: number): number {
  try {
    using _ = new Watched(quarterSheet.with({ time: { step: `${step} ms` } }));
    return 0;
  } catch (error) {
    return Number(error instanceof InputError && error.message.includes("unstable"));
  }
}

export function* algebra(): Generator<CheckResult> {
  const noise = (seed: number): number => Math.sin(1e4 * seed);
  const { points, faces: all } = triangulated(gridSurface(12, 10, (u, v) => {
    const x = 6 * u + 0.17 * noise(u + 3 * v), y = 5 * v + 0.17 * noise(7 * u - v);
    return [x, y, Math.sin(x) * Math.cos(y)];
  }));
  const faces = all.filter((_, t) => ![54, 55, 130, 131, 180].includes(t))
    .map((face, t) => t % 3 ? face : face.toReversed());
  const fibres = faces.map((_, t) => [noise(t + 0.1), noise(t + 0.2), 0.3].map(Math.fround));
  const { weights, areas } = paperWeights({ points, faces }, fibres),
    scale = largest(weights.flat());
  using space = open(meshOf({ points, faces }, fibres));
  const { halo, mesh: { comm, ids, owned } } = space, count = points.length;
  const flux = space.flux([{ ...UNIT, conductivity: [ALONG, ACROSS, ACROSS] }]);
  const columns = points.map((_, node) => {
    const unit = halo.vector().map((_, p) => +(ids[p] === node)), out = halo.vector();
    const column = new Float64Array(count);
    flux(out, 0, out, 1, unit);
    for (let p = 0; p < owned; p++) column[ids[p]] = out[p];
    return [...comm.reduce("sum", column)];
  });
  const ones = points.map(() => 1), mass = space.mass([0]);
  const errors = {
    "L·1": points.map((_, i) => dot(columns.map((column) => column[i]), ones)),
    "Ωᵀ L": columns.map((column) => dot(column, ones)),
    "S less its transpose": columns.flatMap((column, j) => column.map((s, i) => s - columns[i][j])),
    "S less the paper's formula": columns.flatMap((column, j) =>
      column.map((s, i) => i === j ? 0 : s - weights[i][j])
    ),
  };
  for (const [name, values] of Object.entries(errors)) {
    yield atMost(
      1,
      `${name}, on a jittered curved mesh with holes and fibres`,
      largest(values) / scale,
      1e-12,
    );
  }
  const areaError = comm.max(largest(mass.map((own, p) => own / areas[ids[p]] - 1)));
  yield atMost(1, "Ω against the paper's control areas", areaError, 1e-12);
  const whole = comm.sum(mass.reduce((a, b) => a + b, 0));
  yield near(1, "ΣΩ over the mesh's area", whole / dot(areas, ones), 1, 1e-12);

  using sheet = open(meshOf(triangulated(gridSurface(125, 125, (u, v) => [50 * u, 50 * v, 0]))));
  const { bound } = sheet.diffusion([
    { ...UNIT, capacity: 2.4, conductivity: [1.25, 0.375, 0.375], fibre: [1, 0, 0] },
  ]);
  yield near(
    1,
    "the longest stable step on the paper's sheet (ms)",
    2 / bound,
    0.112,
    0.03 * 0.112,
  );
  yield near(1, "refusals of a step of 0.116 ms", refusedAt(0.116), 1, 0);
  yield near(1, "refusals of a step of 0.108 ms", refusedAt(0.108), 0, 0);
}

/** The least eigenvalues above zero that `starts` have a part in, by inverse iteration. */
function eigenvalues(
  mesh: Mesh,
  starts: ((point: number[]) => number)[],
  passes: number,
): number[] {
  using space = open(mesh);
  const { halo } = space, { add, dot, multiply } = algebraOf(space), weight = 100;
  using system = space.diffusion([UNIT]).implicit(weight);
  const mass = space.mass([0]), flux = space.flux([UNIT]), work = halo.vector();
  const inner = (a: Float64Array, b: Float64Array): number => {
    multiply(work, 0, 1, mass, a);
    return dot(work, b);
  };
  const found = [halo.vector().fill(1)];
  return starts.map((start) => {
    const x = halo.vector().map((_, p) => start([...mesh.points.subarray(3 * p, 3 * p + 3)]));
    for (let pass = 0; pass < passes; pass++) {
      system.solve(halo.update(x), work.fill(0));
      add(x, 1, weight, work);
      for (const other of found) add(x, 1, -inner(x, other) / inner(other, other), other);
      add(x, 1 / Math.sqrt(inner(x, x)), 0, x);
    }
    found.push(x);
    flux(work, 0, work, -1, halo.update(x));
    return dot(work, x);
  });
}

export function* spectra(): Generator<CheckResult> {
  const comm = Comm.world(), errors: number[] = [];
  for (const [level, expected] of [[3, 0.57], [4, 0.14], [5, 0.036]]) {
    const mesh = distribute(comm, geodesic(comm, 30, 2 ** level, true));
    const [value] = eigenvalues(mesh, [([, , z]) => 3 * z * z - 900], 4);
    errors.push(100 * Math.abs(value * 900 / 6 - 1));
    yield near(
      2,
      `the error of the sphere's l = 2 eigenvalue at level ${level} (%)`,
      errors.at(-1)!,
      expected,
      0.2 * expected,
    );
  }
  yield near(2, "its order", Math.log2(errors[1] / errors[2]), 2, 0.1);
  const starts = [0, 1, 2].map((k) => ([x, y, z]: number[]) =>
    Math.sin(k + (k + 1) * x / 9 - y / 7 + z / 5)
  );
  const ratios = eigenvalues(meshOf(threeSheets(10, 4, 20, 8)), starts, 20)
    .map((value) => value / (Math.PI / 20) ** 2);
  for (const [k, expected] of [1, 1, 4].entries()) {
    yield near(
      2,
      `eigenvalue ${k + 1} of three joined sheets, over (π/2ℓ)²`,
      ratios[k],
      expected,
      0.005 * expected,
    );
  }
}
