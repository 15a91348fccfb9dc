/**
 * Trilinear elements with quadrature at the corners. With T the conductivity in the lattice's own
 * coordinates and d the dimension, a voxel gives 2 Tₚₚ/2ᵈ to each of its edges along axis p, and
 * 2 Tₚq/2ᵈ to each of its faces in the plane pq.
 */
import { spreadZeros } from "../../native/kernels.ts";
import { inverse } from "../composite/body/affine.ts";
import { Frame } from "../frame.ts";
import type { Material } from "../space.ts";
import { cornerSlots, type VoxelMesh, voxelVolume } from "./lattice.ts";
import { PARTS } from "./runs.ts";
import type { Stencil, Weights } from "./stencil.ts";

/** A part of a tensor this far below its trace is rounding. */
const NEGLIGIBLE = 1e-14;
/** A sheet lies in the xy plane, and a cable along x. */
export const UPRIGHT = { edges: Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1) };

export type TensorVisitor = (voxel: number, tensor: Float64Array, material: Material) => void;

/** Visits the voxels that are of one of `materials`, with the six parts of J⁻¹ σ J⁻ᵀ. */
export function eachTensor(mesh: VoxelMesh, materials: Material[], visit: TensorVisitor): void {
  const { dimension, lattice, tags } = mesh, tensor = new Float64Array(6);
  const back = Float64Array.from(
    inverse(lattice.affine).flatMap((row, axis) => axis < dimension ? row.slice(0, 3) : [0, 0, 0]),
  );
  const byTag = new Map(materials.flatMap((material) => {
    const made = { material, frame: new Frame(mesh, material) };
    return material.tags.map((tag) => [tag, made] as const);
  }));
  for (let voxel = 0; voxel < tags.length; voxel++) {
    const made = byTag.get(tags[voxel]);
    if (!made) continue;
    const axes = made.frame.load(voxel, UPRIGHT);
    tensor.fill(0);
    for (let at = 0; at < 9; at += 3) {
      const value = made.material.conductivity[at / 3],
        x = axes[at],
        y = axes[at + 1],
        z = axes[at + 2];
      const u = back[0] * x + back[1] * y + back[2] * z,
        v = back[3] * x + back[4] * y + back[5] * z;
      const w = back[6] * x + back[7] * y + back[8] * z;
      tensor[0] += value * u * u;
      tensor[1] += value * v * v;
      tensor[2] += value * w * w;
      tensor[3] += value * u * v;
      tensor[4] += value * u * w;
      tensor[5] += value * v * w;
    }
    const least = NEGLIGIBLE * (tensor[0] + tensor[1] + tensor[2]);
    for (let part = 3; part < 6; part++) if (Math.abs(tensor[part]) < least) tensor[part] = 0;
    visit(voxel, tensor, made.material);
  }
}

/**
 * The largest eigenvalue of a voxel's stiffness over its mass. The chequered mode has 4 tr T, and
 * the modes that alternate along two axes 4 (tr T − μ), for the eigenvalues μ of T with its
 * off-diagonal parts negated. The least of those is found by Cardano's formula.
 */
export function largestEigenvalue(tensor: Float64Array): number {
  const mean = (tensor[0] + tensor[1] + tensor[2]) / 3;
  const a = tensor[0] - mean, b = tensor[1] - mean, c = tensor[2] - mean;
  const d = -tensor[3], e = -tensor[4], f = -tensor[5];
  if (d * e * f >= 0) return 12 * mean;
  const radius = Math.sqrt((a * a + b * b + c * c) / 6 + (d * d + e * e + f * f) / 3);
  const determinant = a * b * c + 2 * d * e * f - a * f * f - b * e * e - c * d * d;
  const cosine = Math.max(-1, Math.min(1, determinant / (2 * radius * radius * radius)));
  const least = mean + 2 * radius * Math.cos((Math.acos(cosine) + 2 * Math.PI) / 3);
  return 4 * (3 * mean - Math.min(0, least));
}

/** Weights that grow voxel by voxel. Those of the faces take no memory until one needs them. */
export class WeightSums implements Weights {
  readonly values: Float64Array;
  oblique = false;
  /** For each part, the slots of the corners that store it. */
  readonly #keepers: Int32Array[];
  readonly #width: number;
  readonly #share: number;

  constructor(private readonly stencil: Stencil) {
    const { mesh: { lattice }, count, threads } = stencil, slots = cornerSlots(lattice);
    this.values = new Float64Array(6 * count);
    for (let part = 0; part < 3; part++) spreadZeros(this.#arrayOf(part), threads);
    this.#keepers = PARTS.map(([p, q]) => slots.filter((_, bits) => !(bits & (1 << p | 1 << q))));
    this.#width = slots.length;
    this.#share = 2 * voxelVolume(lattice) / slots.length;
  }

  add(voxel: number, tensor: Float64Array, factor = 1): void {
    const { values, stencil: { mesh: { corners }, count, threads } } = this,
      first = this.#width * voxel;
    for (let part = 0; part < 6; part++) {
      const weight = factor * this.#share * tensor[part], keepers = this.#keepers[part];
      if (weight === 0) continue;
      if (part >= 3 && !this.oblique) {
        for (let face = 3; face < 6; face++) spreadZeros(this.#arrayOf(face), threads);
        this.oblique = true;
      }
      for (let k = 0; k < keepers.length; k++) {
        values[part * count + corners[first + keepers[k]]] += weight;
      }
    }
  }

  #arrayOf(part: number): Float64Array {
    return this.values.subarray(part * this.stencil.count, (part + 1) * this.stencil.count);
  }
}

/** `also` sees every voxel's tensor too. Collective. */
export function weightsOf(stencil: Stencil, materials: Material[], also?: TensorVisitor): Weights {
  const { mesh } = stencil, sums = new WeightSums(stencil);
  mesh.comm.agree(() =>
    eachTensor(mesh, materials, (voxel, tensor, material) => {
      sums.add(voxel, tensor);
      also?.(voxel, tensor, material);
    })
  );
  return sums;
}
