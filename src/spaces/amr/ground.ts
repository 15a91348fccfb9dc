/** The cells of level 0 and what they are made of, on every rank. Finer cells inherit that. */
import type { Lattice } from "../../mesh/mesh.ts";
import { allRows } from "../../native/route.ts";
import type { Material } from "../space.ts";
import { nodeKeys, type VoxelMesh, voxelVolume } from "../voxel/lattice.ts";
import { PARTS } from "../voxel/runs.ts";
import { eachTensor } from "../voxel/weights.ts";
import { type Box, chopped, eachPlace, indexerOf, sizeOf } from "./box.ts";

/** A tissue with one tag and one direction of its fibres. */
export interface Stuff {
  tissue: number;
  tag: number;
  capacity: number;
  /** The conductivity's six parts, in the lattice's own coordinates. */
  tensor: Float64Array;
}

/** Cut steps bring new weights, so the matrices of old ones are dropped now and then. */
const MATRICES_KEPT = 64;

/** ∫ ∂ₚφₐ ∂qφ_b over the unit cube. An axis of −1 is no derivative. */
function integral(dimension: number, a: number, b: number, p: number, q: number): number {
  let product = 1;
  for (let axis = 0; axis < dimension; axis++) {
    const [u, v] = [a, b].map((corner) => corner >> axis & 1 ? 1 : -1);
    if (axis === p || axis === q) product *= (axis === p ? u : 0.5) * (axis === q ? v : 0.5);
    else product *= u === v ? 1 / 3 : 1 / 6;
  }
  return product;
}

export class Ground {
  readonly dimension: number;
  readonly lattice: Lattice;
  readonly box: Box;
  /** By their numbers, which begin at 1. The first stands for void. */
  readonly stuffs: Stuff[] = [{ tissue: -1, tag: NaN, capacity: 0, tensor: new Float64Array(6) }];
  /** That of all cells together, in µF. */
  readonly capacitance: number = 0;
  readonly #cells: Int32Array;
  /** The unit cube's mass matrix, and its stiffness matrix for each part of a tensor. */
  readonly #units: Float64Array[];
  readonly #matrices = new Map<string, Float64Array>();

  /** Collective. */
  constructor(mesh: VoxelMesh, materials: Material[]) {
    const { comm, corners, dimension, lattice, tags } = mesh, keyOf = nodeKeys(mesh);
    [this.dimension, this.lattice] = [dimension, lattice];
    const high = lattice.counts.slice(0, dimension).map((count) => count - 1);
    this.box = { low: high.map(() => 0), high };
    this.#cells = new Int32Array(sizeOf(this.box));
    const own: number[] = [], numbers = new Map<string, number>(), [nx, ny] = lattice.counts;
    comm.agree(() =>
      eachTensor(mesh, materials, (voxel, tensor, material) => {
        const key = keyOf(corners[voxel << dimension]);
        own.push(key, materials.indexOf(material), tags[voxel], ...tensor);
      })
    );
    const rows = allRows(comm, Float64Array.from(own)), at = indexerOf(this.box);
    for (let first = 0; first < rows.length; first += 9) {
      const [key, tissue, tag] = rows.subarray(first),
        name = rows.subarray(first + 1, first + 9).join();
      const { capacity } = materials[tissue], tensor = rows.slice(first + 3, first + 9);
      if (!numbers.has(name)) {
        numbers.set(name, this.stuffs.push({ tissue, tag, capacity, tensor }) - 1);
      }
      this.#cells[at(key % nx, Math.floor(key / nx) % ny, Math.floor(key / nx / ny))] = numbers.get(
        name,
      )!;
    }
    for (const stuff of this.#cells) {
      this.capacitance += this.stuffs[stuff].capacity * voxelVolume(lattice);
    }
    const unit = (...pairs: number[][]): Float64Array =>
      new Float64Array(4 ** dimension).map((_, entry) => {
        const a = entry >> dimension, b = entry % 2 ** dimension;
        return pairs.reduce((sum, [p, q]) => sum + integral(dimension, a, b, p, q), 0);
      });
    this.#units = [
      unit([-1, -1]),
      ...PARTS.map(([p, q]) =>
        Math.max(p, q) >= dimension ? unit() : p === q ? unit([p, p]) : unit([p, q], [q, p])
      ),
    ];
  }

  /**
   * Gives the stuff of a cell that is `width` cells of level 0 long, and 0 beyond the grid. At a
   * width of 2 that is void unless all its parts are of one tissue.
   */
  stuffsAt(width: number): (i: number, j: number, k: number) => number {
    const cells = this.#cells, [nx, ny = 1, nz = 1] = this.box.high;
    if (width <= 1) {
      const shift = Math.log2(1 / width);
      return (i, j, k) => {
        const x = i >> shift, y = j >> shift, z = k >> shift;
        return (x | y | z) < 0 || x >= nx || y >= ny || z >= nz ? 0 : cells[x + nx * (y + ny * z)];
      };
    }
    const partAt = this.stuffsAt(1);
    return (i, j, k) => {
      const first = partAt(2 * i, 2 * j, 2 * k), { tissue } = this.stuffs[first];
      for (let c = 1; c < 1 << this.dimension; c++) {
        const part = partAt(2 * i + (c & 1), 2 * j + (c >> 1 & 1), 2 * k + (c >> 2));
        if (this.stuffs[part].tissue !== tissue) return 0;
      }
      return first;
    };
  }

  /** Boxes with all the tissue, and with no side above `longest`. */
  boxes(longest: number): Box[] {
    const stuffAt = this.stuffsAt(1);
    return chopped(this.box, longest, 2).filter((box) => {
      let occupied = false;
      eachPlace(box, (i, j, k) => occupied ||= stuffAt(i, j, k) > 0);
      return occupied;
    });
  }

  /** For each stuff, mass · M + stiffness · K in a cell of this `width`. */
  matrices(width: number, mass: number, stiffness: number): Float64Array {
    const key = `${width} ${mass} ${stiffness}`, known = this.#matrices.get(key);
    if (known) return known;
    const units = this.#units,
      size = units[0].length,
      all = new Float64Array(size * this.stuffs.length);
    const volume = voxelVolume(this.lattice) * width ** this.dimension;
    this.stuffs.forEach(({ capacity, tensor }, stuff) => {
      units.forEach((unit, part) => {
        const factor = volume *
          (part ? stiffness * tensor[part - 1] / width ** 2 : mass * capacity);
        for (let entry = 0; entry < size; entry++) {
          all[size * stuff + entry] += factor * unit[entry];
        }
      });
    });
    if (this.#matrices.size >= MATRICES_KEPT) this.#matrices.clear();
    this.#matrices.set(key, all);
    return all;
  }
}
