/**
 * Generalised finite differences on a triangulated surface, after Zozor, Blanc, Jacquemet, Virag,
 * Vesin, Pruvot, Kappenberger and Henriquez (2003), IEEE Trans Biomed Eng 50:412.
 *
 * Their weights, the fluxes through the borders of areas that are bounded by centroids and the
 * midpoints of edges, are those of linear elements with lumped mass.
 */
import type { Mesh } from "../../mesh/mesh.ts";
import { fault } from "../../mesh/size.ts";
import type { Team } from "../../native/comm.ts";
import { largestEigenvalue } from "../krylov.ts";
import { LinearDiffusion } from "../p1/diffusion.ts";
import { LinearElements } from "../p1/space.ts";
import { differences } from "../differences.ts";
import type { Diffusion, Material } from "../space.ts";

/**
 * After this many steps, Lanczos's estimate is short of the largest eigenvalue by the margin in
 * about 1 of 10⁴ meshes of 10⁷ nodes (Kuczyński and Woźniakowski 1992).
 */
const LANCZOS_STEPS = 90, MARGIN = 1.01;

/** Throws unless the mesh is a surface of triangles that uses all its nodes. Collective. */
export function refuseOtherMeshes({ comm, dimension, owned, total }: Mesh): void {
  if (dimension !== 2) {
    const found = dimension === 1 ? "segments" : "solid elements";
    throw fault([], `should be a surface for a monolayer, but it has ${found}.`);
  }
  const unused = total.nodes - comm.sum(owned);
  if (unused) throw fault([], `has ${unused} nodes in no triangle, which have no control area.`);
}

export class Monolayer extends LinearElements {
  /** With `sharp`, the spectral bound is the largest eigenvalue itself, and not Gershgorin's. */
  constructor(mesh: Mesh, private readonly sharp: boolean, team: Team) {
    super(mesh, 0, team);
  }

  override diffusion(materials: Material[]): Diffusion {
    if (!this.sharp) return super.diffusion(materials);
    const { halo, mesh: { dimension, ids }, team } = this, matrices = this.matrices(materials);
    const diffusion = new LinearDiffusion(matrices, 0, dimension, halo, team);
    const stiffness = differences(matrices.pattern, matrices.stiffness, () => 1, team.threads);
    const largest = largestEigenvalue(
      { halo, ids, team },
      (out, scale, x) => stiffness(out, 1, out, scale, x),
      matrices.lumped.map((mass) => 1 / mass),
      LANCZOS_STEPS,
    );
    // Rounded, so that the order of the sums cannot change a choice made from it.
    diffusion.bound = Math.min(diffusion.bound, Number((MARGIN * largest).toPrecision(4)));
    return diffusion;
  }
}
