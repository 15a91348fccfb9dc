/**
 * The extracellular potential at a few points, as weighted sums of the voltage. If u is the
 * potential that a unit current at a point sets up, then by reciprocity φ there is u · (−Kᵢ V).
 */
import { brief, formatKey, InputError } from "../input/error.ts";
import { type Mesh, positionsWhere } from "../mesh/mesh.ts";
import type { Context } from "../scenario/context.ts";
import type { EcgSettings } from "../scenario/ecg.ts";
import { padded } from "../scenario/quantities.ts";
import { samplesOf } from "../spaces/samples.ts";
import type { Material, Operator, Sample, Space } from "../spaces/space.ts";
import { conductorOf, type Domains, insideOf } from "./conductor.ts";

/** Lead fields are solved once, so they may as well be exact. */
const TOLERANCE = 1e-10;

function weightsFrom({ halo }: Space, inside: Operator, unitPotential: Float64Array): Sample {
  const all = halo.vector();
  inside(all, 0, all, 1, halo.update(unitPotential));
  const points = positionsWhere(halo.owned, (point) => all[point] !== 0);
  return { points, weights: Float64Array.from(points, (point) => all[point]) };
}

/** In the insulated body that the mesh is, with a mean potential of zero. Collective. */
export function bodyLeadFields(
  space: Space,
  { electrodes }: EcgSettings,
  tissues: Domains[],
  bath: Material[],
): Map<string, Sample> {
  const { halo } = space, samples = samplesOf(space, electrodes, ["ecg", "electrodes"]);
  const body = conductorOf(space, tissues, bath, { held: new Int32Array(0), tolerance: TOLERANCE });
  using potential = body.potential;
  const inside = insideOf(space, tissues),
    volume = halo.comm.sum(body.volumes.reduce((a, b) => a + b, 0));
  return new Map([...samples].map(([name, { points, weights }]) => {
    const currents = halo.vector(), response = halo.vector();
    body.volumes.forEach((own, point) => currents[point] = -own / volume);
    for (let k = 0; k < points.length; k++) currents[points[k]] += weights[k];
    potential.solve(currents, new Float64Array(0), response);
    return [name, weightsFrom(space, inside, response)];
  }));
}

/** In a medium that has no end and one conductivity: u = 1/(4π σ r). Collective. */
export function infiniteLeadFields(
  space: Space,
  { electrodes, medium, thickness }: EcgSettings,
  materials: Material[],
): Map<string, Sample> {
  const { halo, mesh: { points } } = space,
    inside = space.flux(materials),
    positions = Object.values(electrodes).map(padded);
  if (thickness && space.mesh.dimension !== 2) {
    throw new InputError("is for a surface.", { key: ["ecg", "thickness"] });
  }
  const inTissue = space.sample(positions);
  return new Map(
    Object.keys(electrodes).map((name, k) => {
      if (inTissue[k]) {
        const problem =
          "lies on the mesh, where the formula for an infinite medium is singular. Move it off.";
        throw new InputError(problem, { key: ["ecg", "electrodes", name] });
      }
      const [x, y, z] = positions[k];
      const response = halo.vector().map((_, i) =>
        (thickness ?? 1) /
        (4 * Math.PI * medium! *
          Math.hypot(points[3 * i] - x, points[3 * i + 1] - y, points[3 * i + 2] - z))
      );
      return [name, weightsFrom(space, inside, response)];
    }),
  );
}

/** 1/r is not resolved on a surface of triangles that passes within an edge's length. Collective. */
export function warnOfNearElectrodes(
  { comm, corners, dimension, lattice, points }: Mesh,
  { electrodes }: EcgSettings,
  warn: Context["warn"],
): void {
  if (dimension !== 2 || lattice) return;
  for (const [name, position] of Object.entries(electrodes)) {
    const [x, y, z] = padded(position);
    let least = 1, edge = 0;
    for (let k = 0; k < corners.length; k++) {
      const a = 3 * corners[k], b = 3 * corners[k % 3 === 2 ? k - 2 : k + 1];
      const dx = points[b] - points[a],
        dy = points[b + 1] - points[a + 1],
        dz = points[b + 2] - points[a + 2];
      const square = dx * dx + dy * dy + dz * dz;
      const gap = (points[a] + dx / 2 - x) ** 2 + (points[a + 1] + dy / 2 - y) ** 2 +
        (points[a + 2] + dz / 2 - z) ** 2;
      if (gap < least * square) [least, edge] = [gap / square, Math.sqrt(square)];
    }
    const longest = comm.best(edge ? least : Infinity, edge);
    if (!longest) continue;
    warn(
      `${formatKey(["ecg", "electrodes", name])} is nearer to the wall than the ${
        brief(longest, 2)
      } mm ` +
        "that an edge there is long, so its signal is inaccurate. Move it off, or refine the mesh.",
    );
  }
}
