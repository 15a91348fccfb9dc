/** Surfaces for the cases of Cantwell et al. (2014), and the Helmholtz problem on any of them. */
import { geodesic } from "../../../src/mesh/generators/geodesic.ts";
import { Comm } from "../../../src/native/comm.ts";
import type { Material } from "../../../src/spaces/space.ts";
import { Geometry } from "../../../src/spaces/surface/geometry.ts";
import type { Polygons } from "../../../src/spaces/surface/polygons.ts";
import { SurfaceElements } from "../../../src/spaces/surface/space.ts";
import example, { VEINS } from "../../surface-hp-sphere.ts";
import type { Surface } from "../bench/surfaces.ts";
import type { Watched } from "../bench/watched.ts";

export const UNIT: Material = { tags: [0], capacity: 1, conductivity: [1, 1, 1], key: [] };
export const TIGHT = { condense: true, tolerance: 1e-13 };

export type Field = (point: number[]) => number;

/** The example's tissue and stimulus, for a mesh that is yet to be given. */
export const atrial = example.with({
  mesh: { sphere: null, spacing: null, regions: null },
  ecg: null,
  probes: { equator: null, pole: null },
  output: null,
});

/** Each rank takes a run of the faces. `nodeOf` may join nodes that lie apart. */
export function polygonsFrom(
  { points, faces }: Surface,
  nodeOf = (node: number) => node,
): Polygons {
  const comm = Comm.world(),
    ids = [...faces.keys()].filter((k) => Math.floor(k * comm.size / faces.length) === comm.rank);
  const corners = ids.flatMap((k) => faces[k]);
  return {
    comm,
    total: { nodes: points.length, elements: faces.length },
    width: faces[0].length,
    ids: Int32Array.from(ids),
    corners: Int32Array.from(corners, nodeOf),
    points: Float64Array.from(corners.flatMap((node) => points[node])),
    tags: new Int32Array(ids.length),
  };
}

/** On flat polygons that a formula bends. Collective. */
export function bentSpace(
  polygons: Polygons,
  degree: number,
  geometryDegree: number,
  bend: (flat: number[]) => number[],
): SurfaceElements {
  const geometry = new Geometry(
    polygons,
    geometryDegree,
    (_, __, point) => point.set(bend([...point])),
  );
  return new SurfaceElements(geometry, { degree, ...TIGHT }, { comm: polygons.comm, threads: 1 });
}

/** At the owned nodes and the ghosts. Collective. */
export function interpolated(
  { halo, mesh: { points } }: SurfaceElements,
  field: Field,
): Float64Array {
  return halo.update(
    halo.vector().map((_, p) => p < halo.owned ? field([...points.subarray(3 * p, 3 * p + 3)]) : 0),
  );
}

/** The integral of a function of the position and of the value of `u`. Collective. */
export function integral(
  space: SurfaceElements,
  u: Float64Array,
  of: (point: number[], u: number) => number,
): number {
  const { geometry, halo, integrals, layout: { nodes } } = space;
  const parts = space.load((element, q) =>
    of([...geometry.position], integrals.valueOf(u, nodes, element, q))
  );
  return halo.comm.sum(parts.subarray(0, halo.owned).reduce((a, b) => a + b, 0));
}

/** u − ∇·S∇u = f, where u is `given` on the open edges, if that is. Collective. */
export function solveHelmholtz(
  space: SurfaceElements,
  material: Material,
  f: Field,
  given?: Field,
): Float64Array {
  const { geometry, halo } = space, u = halo.vector();
  if (given) {
    const values = interpolated(space, given);
    for (const point of space.held = space.openPoints()) u[point] = values[point];
  }
  using system = space.system([material], 1);
  system.solve(space.load(() => f([...geometry.position])), u);
  return halo.update(u);
}

export function icosphere(radius: number, parts: number): Surface {
  const { points, corners } = geodesic(Comm.self(), radius, parts);
  const rows = (all: ArrayLike<number>) =>
    Array.from({ length: all.length / 3 }, (_, k) => [all[3 * k], all[3 * k + 1], all[3 * k + 2]]);
  return { points: rows(points), faces: rows(corners) };
}

/** The example's sphere, with each triangle cut into `parts`² on the same surface and holes. */
export function sphereWithVeins(parts: number): Surface {
  const coarse = icosphere(8, 7),
    points: number[][] = [],
    faces: number[][] = [],
    numbers = new Map<string, number>();
  for (const face of coarse.faces) {
    const flat = (weights: number[]) =>
      [0, 1, 2].map((axis) =>
        face.reduce((sum, node, k) => sum + weights[k] * coarse.points[node][axis], 0)
      );
    const centre = flat([1 / 3, 1 / 3, 1 / 3]);
    if (VEINS.some((vein) => Math.hypot(...vein.map((x, axis) => x - centre[axis])) <= 2.3)) {
      continue;
    }
    const node = (i: number, j: number): number => {
      const weights = [parts - i - j, i, j], point = flat(weights);
      const key = face.flatMap((corner, k) => weights[k] ? [`${corner}:${weights[k]}`] : []).sort()
        .join();
      if (!numbers.has(key)) {
        numbers.set(
          key,
          points.push(point.map((x) => 8 * x / Math.hypot(...point))) - 1,
        );
      }
      return numbers.get(key)!;
    };
    for (let j = 0; j < parts; j++) {
      for (let i = 0; i + j < parts; i++) {
        faces.push([node(i, j), node(i + 1, j), node(i, j + 1)]);
        if (i + j + 1 < parts) faces.push([node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]);
      }
    }
  }
  return { points, faces };
}

/** Steps until every node is activated, and gives the last one's time; or infinity. Collective. */
export function lastActivation({ physics, recorder }: Watched, end: number): number {
  const { beats } = recorder, { comm } = physics.space.team;
  while (comm.sum(beats.activated) < physics.cells) {
    if (physics.clock.reached(end)) return Infinity;
    physics.advance(physics.clock.pauseWithin(40), recorder.afterStep);
    recorder.catchUp();
  }
  return comm.max(beats.mapsOf(0).activation.reduce((a, b) => Math.max(a, b), 0));
}
