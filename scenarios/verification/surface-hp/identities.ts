/** What must not change a solution, and what must be exact. */
import { cross, dot } from "../../../src/mesh/simplex.ts";
import { Comm } from "../../../src/native/comm.ts";
import type { Vector } from "../../../src/scenario/quantities.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { algebraOf } from "../../../src/spaces/krylov.ts";
import type { Material } from "../../../src/spaces/space.ts";
import { invert } from "../../../src/spaces/surface/dense.ts";
import type { Metric } from "../../../src/spaces/surface/geometry.ts";
import { openSurface } from "../../../src/spaces/surface/open.ts";
import { gridSurface, meshOf, type Surface } from "../bench/surfaces.ts";
import { largest } from "../bench/values.ts";
import { onSeveralRanks } from "../bench/ranks.ts";
import {
  bentSpace,
  type Field,
  icosphere,
  integral,
  interpolated,
  polygonsFrom,
  solveHelmholtz,
  TIGHT,
  UNIT,
} from "./bench.ts";

const FIBRED: Material = { ...UNIT, conductivity: [0.8, 0.1, 0.1], fibre: [1, 2, 0.5] };
const BALL = icosphere(1, 2);
/** A lopsided body with a hole, whose faces have both orientations. */
const BODY: Surface = {
  points: BALL.points.map(([x, y, z]) => [1.3 * x, y + 0.2 * x * x, 0.9 * z]),
  faces: BALL.faces.slice(2).map((face, k) => k % 3 ? face : face.toReversed()),
};

function open(surface: Surface, changes = {}, comm = Comm.world()) {
  const settings = {
    degree: 5,
    geometryDegree: 4,
    normals: "faces" as const,
    ...TIGHT,
    ...changes,
  };
  return openSurface(meshOf(surface, undefined, comm), settings, { comm, threads: 1 });
}

/** The tangents and their cross product make a 3 × 3 Jacobian, of whose inverse two rows are kept. */
const extendedJacobian: Metric = ({ edges }, axes, conductivity, out) => {
  const columns = edges.slice();
  cross(columns, 6, edges, 0, 3);
  const area = Math.sqrt(dot(columns, 6, columns, 6));
  const inverse = invert(columns.map((_, k) => columns[3 * (k % 3) + (k / 3 | 0)]), 3);
  [[0, 0], [0, 3], [3, 3]].forEach(([i, j], entry) => {
    out[entry] = area *
      conductivity.reduce(
        (sum, own, k) => sum + own * dot(inverse, i, axes, 3 * k) * dot(inverse, j, axes, 3 * k),
        0,
      );
  });
};

/** A solution at the middle of each face of the body, once that is `turned` and renumbered. */
function solution(
  {
    turned = (point: number[]) => point,
    numberOf = (node: number) => node,
    changes = {},
    comm = Comm.world(),
  },
): number[] {
  const points: number[][] = [];
  BODY.points.forEach((point, node) => points[numberOf(node)] = turned(point));
  const faces = BODY.faces.map((face) => face.map(numberOf)), wave = turned([2, -1, 3]);
  using space = open({ points, faces }, changes, comm);
  const source: Field = (point) => Math.sin(point.reduce((sum, x, k) => sum + x * wave[k], 1));
  const u = solveHelmholtz(space, { ...FIBRED, fibre: turned(FIBRED.fibre!) as Vector }, source);
  const middles = faces.map((face) =>
    [0, 1, 2].map((axis) =>
      1.04 * face.reduce((sum, node) => sum + points[node][axis] / 3, 0)
    ) as Vector
  );
  return space.sample(middles).map((sample) =>
    comm.sum(sample!.weights.reduce((sum, own, k) => sum + own * u[sample!.points[k]], 0))
  );
}

const change = (a: number[], b: number[]): number =>
  largest(a.map((x, k) => x - b[k])) / largest(a);

export function* identities(): Generator<CheckResult> {
  using body = open(BODY);
  const { comm } = body.team;
  const [usual, extended] = [undefined, extendedJacobian].map((metric) => {
    const entries: number[] = [];
    body.integrals.forEachMatrix(
      [FIBRED],
      (_, __, stiffness) => entries.push(...stiffness),
      undefined,
      metric,
    );
    return entries;
  });
  yield atMost(
    3,
    "the stiffness from the metric against that from the extended Jacobian",
    comm.max(change(usual, extended)),
    1e-12,
  );
  const plain = solution({});
  const variants = {
    "a rigid rotation": {
      turned: (
        [x, y, z]: number[],
      ) => [(2 * x - y + 2 * z) / 3, (2 * x + 2 * y - z) / 3, (2 * y + 2 * z - x) / 3],
    },
    "renumbering the corners": { numberOf: (node: number) => (17 * node + 5) % BODY.points.length },
    "solving without condensation": { changes: { condense: false } },
  };
  for (const [name, variant] of Object.entries(variants)) {
    yield atMost(
      3,
      `the change in a solution from ${name}`,
      change(plain, solution(variant)),
      1e-9,
    );
  }
  using round = open(BALL, { geometryDegree: 6, normals: "radial" }),
    flat = open(BALL, { geometryDegree: 1 });
  const { places } = round.geometry,
    radii = places.map((_, k) => Math.sqrt(dot(places, k - k % 3, places, k - k % 3)) - 1);
  yield atMost(
    3,
    "the distance of spherigons with exact normals from the sphere",
    comm.max(largest(radii)),
    1e-12,
  );
  const area = comm.sum(flat.mass([0]).reduce((a, b) => a + b, 0));
  yield near(
    3,
    "the area that its 80 flat faces lack (%)",
    100 * (1 - area / (4 * Math.PI)),
    7.2,
    0.05,
  );
}

/** cos(mθ + kz) is an eigenfunction, so (1 + rate) times it, as a source, gives it back. */
export function* cylinder(): Generator<CheckResult> {
  const cells = 8, angle = 0.6, [m, k] = [2, 1], [along, across] = FIBRED.conductivity;
  const wrapped = (index: number): number => index % cells;
  const square = gridSurface(cells, cells, (u, v) => [2 * Math.PI * u, 2 * Math.PI * v, 0]);
  const polygons = polygonsFrom(square, (node) => {
    const [i, j] = square.points[node].map((x) => wrapped(Math.round(x * cells / 2 / Math.PI)));
    return i + cells * j;
  });
  polygons.directionsAt = ([x, y], { fibres }, element) =>
    fibres!.set([-y * Math.cos(angle), x * Math.cos(angle), Math.sin(angle)], 3 * element);
  using space = bentSpace(polygons, 6, 6, ([theta, z]) => [Math.cos(theta), Math.sin(theta), z]);
  const mode: Field = ([x, y, z]) => Math.cos(m * Math.atan2(y, x) + k * z),
    material = { ...FIBRED, fibre: undefined };
  const exact = across * (m * m + k * k) +
    (along - across) * (m * Math.cos(angle) + k * Math.sin(angle)) ** 2;
  const u = interpolated(space, mode),
    flux = space.halo.vector(),
    norm = integral(space, u, (_, own) => own * own);
  space.flux([material])(flux, 0, flux, -1, u);
  yield atMost(
    3,
    "the relative error of a mode's rate of decay on a cylinder with oblique fibres",
    Math.abs(algebraOf(space).dot(u, flux) / norm / exact - 1),
    1e-4,
  );
  const solved = solveHelmholtz(space, material, (point) => (1 + exact) * mode(point));
  yield atMost(
    3,
    "the relative L2 error of that mode as a solution",
    Math.sqrt(integral(space, solved, (point, own) => (own - mode(point)) ** 2) / norm),
    1e-4,
  );
}

export function* againstOneRank(): Generator<CheckResult> {
  yield atMost(
    3,
    `a solution on ${Comm.world().size} ranks against 1`,
    change(solution({ comm: Comm.self() }), solution({})),
    1e-9,
  );
}

export const rankCounts = (): AsyncGenerator<CheckResult> =>
  onSeveralRanks(import.meta.url, againstOneRank);
