/** What every space that assembles sparse matrices does with them. */
import type { Matrices } from "../mesh/matrices.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Team } from "../native/comm.ts";
import { Halo } from "../native/halo.ts";
import type { Pattern } from "../native/matrix.ts";
import { release } from "../native/memory.ts";
import { coupledOf } from "./coupled.ts";
import { differences } from "./differences.ts";
import { potentialOf } from "./potential.ts";
import type { CoupledSystem, Material, Operator, Potential, PotentialSettings } from "./space.ts";

/** Its vectors have the mesh's own ghosts. All methods are collective. */
export abstract class AssembledSpace implements Disposable {
  readonly halo: Halo;

  constructor(readonly mesh: Mesh, readonly team: Team) {
    this.halo = new Halo(mesh.comm, mesh.owned, mesh.ghosts);
  }

  /** New ones, on a pattern that the materials do not change. */
  abstract matrices(materials: Material[]): Matrices;

  flux(materials: Material[]): Operator {
    return this.#withStiffness(
      materials,
      (pattern, values) => differences(pattern, values, () => -1, this.team.threads),
    );
  }

  potential(materials: Material[], settings: PotentialSettings): Potential {
    const { mesh, halo, team: { threads } } = this;
    return this.#withStiffness(
      materials,
      (pattern, values) => potentialOf(mesh, halo, pattern, values, settings, threads),
    );
  }

  coupled(
    inside: Material[],
    whole: Material[],
    massFactor: number,
    settings: PotentialSettings,
  ): CoupledSystem {
    const { mesh, halo, team: { threads } } = this;
    const own = this.matrices(inside);
    const diagonal = own.lumped.map((mass) => massFactor * mass);
    return this.#withStiffness(
      whole,
      (pattern, whole) =>
        coupledOf(
          mesh,
          halo,
          { pattern, inside: own.stiffness, whole, diagonal },
          settings,
          threads,
        ),
    );
  }

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }

  #withStiffness<Result>(
    materials: Material[],
    use: (pattern: Pattern, values: Float64Array) => Result,
  ): Result {
    const { pattern, stiffness, lumped } = this.matrices(materials);
    const result = use(pattern, stiffness);
    release(pattern.starts, pattern.columns, stiffness, lumped);
    return result;
  }
}
