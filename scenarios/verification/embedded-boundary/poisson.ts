/** ∇·D∇ψ = f with a full tensor, behind an oblique plane and in a sphere. */
import { type Scenario, scenario, type ScenarioData } from "rheobase";
import { inner, plus, unit } from "../../../src/mesh/vectors.ts";
import type { Vector } from "../../../src/scenario/quantities.ts";
import { atLeast, atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import { cutPotential } from "../../../src/spaces/embedded-boundary/solvers.ts";
import { type CutCells, loadOf } from "../../../src/spaces/embedded-boundary/space.ts";
import { BOUNDARIES } from "../../../src/spaces/embedded-boundary/stiffness.ts";
import { algebraOf } from "../../../src/spaces/krylov.ts";
import type { Material } from "../../../src/spaces/space.ts";
import { noiseOn } from "../../../src/spaces/spectrum.ts";
import { PASSIVE } from "../bench/passive.ts";
import { Watched } from "../bench/watched.ts";

const D = [[7, 2, 1], [2, 6, -2], [1, -2, 5]].map((row) => row.map((x) => x / 3) as Vector);
const times = (v: Vector): Vector => D.map((row) => inner(row, v)) as Vector;

/** D as a tissue: its eigenvectors are those that powers of D, and of 3 − D, tend to. */
function material(): Material {
  let [fibre, sheet]: Vector[] = [[1, 0, 0], [1, 0, 0]];
  for (let power = 0; power < 500; power++) {
    [fibre, sheet] = [unit(times(fibre)), unit(plus(times(sheet), -3, sheet))];
  }
  const [along, across] = [fibre, sheet].map((v) => inner(v, times(v)));
  return {
    tags: [0],
    capacity: 1,
    conductivity: [along, across, 6 - along - across],
    fibre,
    sheet,
    key: [],
  };
}

interface Solution {
  value(at: Vector): number;
  gradient(at: Vector): Vector;
  source(at: Vector): number;
}

const QUADRATIC: Solution = {
  value: ([x, y, z]) =>
    1 + x - 2 * z + x * x - 2 * y * y + z * z / 2 + 3 * x * y - x * z + 2 * y * z,
  gradient: ([x, y, z]) => [1 + 2 * x + 3 * y - z, 3 * x - 4 * y + 2 * z, z - 2 - x + 2 * y],
  source: () => (2 * 7 - 4 * 6 + 5 + 2 * (3 * 2 - 1 - 2 * 2)) / 3,
};

const { sin, cos } = Math;
const WAVY: Solution = {
  value: ([x, y, z]) => sin(x) * sin(2 * y) * sin(3 * z),
  gradient: ([x, y, z]) => [
    cos(x) * sin(2 * y) * sin(3 * z),
    2 * sin(x) * cos(2 * y) * sin(3 * z),
    3 * sin(x) * sin(2 * y) * cos(3 * z),
  ],
  source: ([x, y, z]) =>
    -76 / 3 * sin(x) * sin(2 * y) * sin(3 * z) - 8 * sin(x) * cos(2 * y) * cos(3 * z) +
    2 * cos(x) * sin(2 * y) * cos(3 * z) + 8 / 3 * cos(x) * cos(2 * y) * sin(3 * z),
};

export const ball: Scenario<ScenarioData> = scenario({
  physics: "monodomain",
  method: { space: "embedded-boundary" },
  mesh: {
    bounds: { from: "-0.6 -0.6 -0.6 mm", to: "0.6 0.6 0.6 mm" },
    spacing: "0.075 mm",
    parts: [{ tag: 0, levelSet: "x^2 + y^2 + z^2 - 0.25" }],
  },
  tissue: {
    cell: PASSIVE,
    conductivity: "0.01 S/m",
    surfaceToVolume: "100 /mm",
    capacitance: "1 uF/cm2",
  },
  time: { end: "1 ms" },
});

/** The L1, L2 and L∞ errors at the cells' centres, from the values or the fluxes at all boundaries. */
function errorsOf(space: CutCells, exact: Solution, given: "values" | "fluxes"): number[] {
  const { halo, mesh, mesh: { cells: { grid }, comm, cuts, sites } } = space,
    { dot } = algebraOf(space);
  const materials = [material()], held = space.stiffness(materials, [...BOUNDARIES]);
  const volumes = space.mass([0]), ones = volumes.map(() => 1), floats = given === "fluxes";
  const level = (values: Float64Array): number =>
    floats ? dot(values, ones) / dot(volumes, ones) : 0;
  const right = loadOf(held, { boundaries: [], valueAt: (at) => floats ? 0 : exact.value(at) });
  for (const { node, area, position } of floats ? held.contacts : []) {
    right[node] += inner(area, times(exact.gradient(position)));
  }
  volumes.forEach((volume, node) => {
    right[node] -= volume *
      exact.source(grid.position(sites.keys[node], cuts.get(node)?.centroid ?? [0, 0, 0]));
  });
  const excess = level(right), settings = { held: new Int32Array(0), tolerance: 1e-13 };
  using potential = floats
    ? space.potential(materials, settings)
    : cutPotential(mesh, halo, held.matrix, settings, held.contacts.map(({ node }) => node));
  const found = halo.vector();
  potential.solve(
    right.map((own, node) => own - excess * volumes[node]),
    new Float64Array(0),
    found,
  );
  const raw = volumes.map((_, node) =>
    found[node] - exact.value(grid.position(sites.keys[node], [0, 0, 0]))
  );
  const mean = level(raw.map((error, node) => error * volumes[node])),
    errors = raw.map((error) => Math.abs(error - mean));
  return [
    dot(errors, volumes),
    Math.sqrt(dot(errors.map((error) => error * error), volumes)),
    comm.max(errors.reduce((a, b) => Math.max(a, b), 0)),
  ];
}

/** Two-point fluxes through the apertures, or fluxes without their tangential terms, fail these. */
export function* obliquePlane(): Generator<CheckResult> {
  const parts = [{ tag: 0, levelSet: "0.31*x - 0.23*y + 0.9*z - 0.1013" }];
  using run = new Watched(ball.with({ mesh: { parts, spacing: "0.1 0.12 0.075 mm" } }));
  const space = run.physics.space as CutCells, { dot } = algebraOf(space);
  for (const given of ["values", "fluxes"] as const) {
    const [, , largest] = errorsOf(space, QUADRATIC, given);
    yield atMost(
      1,
      `the error of a quadratic behind an oblique plane, from its ${given}`,
      largest,
      1e-9,
    );
  }
  using round = new Watched(ball);
  for (
    const [name, own] of Object.entries({ plane: space, sphere: round.physics.space as CutCells })
  ) {
    const noise = own.halo.update(noiseOn(own)), out = own.halo.vector(), sum = algebraOf(own).dot;
    own.flux([material()])(out, 0, noise, 1, noise);
    const ones = out.map(() => 1), drift = Math.abs(sum(out, ones)) / sum(out.map(Math.abs), ones);
    yield atMost(
      1,
      `Σ κ L ψ over Σ |κ L ψ| for noise, with no flux through the ${name}`,
      drift,
      1e-12,
    );
  }
  const volumes = space.mass([0]), exact = 1.44 * (0.6 + 0.1013 / 0.9);
  yield atMost(
    1,
    "the error of the volume behind the plane",
    Math.abs(dot(volumes, volumes.map(() => 1)) - exact),
    1e-9,
  );
}

/** The paper's L1 and L∞ errors. */
const TABLE = { 16: [6.13e-4, 1.18e-2], 32: [7.04e-5, 1.2e-3], 64: [1.47e-5, 1.39e-4] };

export function* spheres(count = 3): Generator<CheckResult> {
  const levels = Object.keys(TABLE).slice(0, count).map((cells) => {
    using run = new Watched(ball.with({ mesh: { spacing: `${1.2 / +cells} mm` } }));
    const space = run.physics.space as CutCells, { comm, cuts, cells: { grid } } = space.mesh;
    const area = cuts.values().reduce((sum, { normal }) => sum + Math.hypot(...normal), 0) *
      grid.widths[0] ** 2;
    const volume = space.mass([0]).reduce((a, b) => a + b, 0);
    return [
      Math.abs(comm.sum(volume) - Math.PI / 6),
      Math.abs(comm.sum(area) - Math.PI),
      ...errorsOf(space, WAVY, "values"),
      errorsOf(space, WAVY, "fluxes")[2],
    ];
  });
  const names = [
    "volume",
    "area",
    "L1 error",
    "L2 error",
    "L∞ error",
    "L∞ error with fluxes as data",
  ];
  for (const [level, [cells, [l1, largest]]] of Object.entries(TABLE).slice(0, count).entries()) {
    yield atMost(2, `the sphere's L1 error on ${cells}³ cells`, levels[level][2], 2 * l1);
    yield atMost(2, `the sphere's L∞ error on ${cells}³ cells`, levels[level][4], 2 * largest);
    for (const [k, name] of level > 0 ? names.entries() : []) {
      const order = Math.log2(levels[level - 1][k] / levels[level][k]);
      yield atLeast(
        k < 2 ? 1 : 2,
        `the order of the sphere's ${name}, up to ${cells}³`,
        order,
        k < 5 ? 1.8 : 1.7,
      );
    }
  }
}
