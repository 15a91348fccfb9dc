import { addMedium, type Matrices, zeroMatrices } from "../../mesh/matrices.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Frame } from "../frame.ts";
import type { Material } from "../space.ts";

export type { Matrices };

/** The matrices of linear elements, with each material's conductivities along its fibres. */
export function assemble(mesh: Mesh, materials: Material[], withConsistentMass: boolean): Matrices {
  const matrices = zeroMatrices(mesh, withConsistentMass);
  for (const material of materials) addMedium(mesh, material, new Frame(mesh, material), matrices);
  return matrices;
}
