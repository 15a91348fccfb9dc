/** The fine nodes of the myocardium, in a layout of their own that gives each rank as many. */
import type { Partition } from "../../mesh/distribute.ts";
import { type Mesh, positionsWhere } from "../../mesh/mesh.ts";
import type { Team } from "../../native/comm.ts";
import type { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { differences } from "../differences.ts";
import type { Domain, Material, Operator, Sample } from "../space.ts";
import type { Canvas } from "./body/canvas.ts";
import { draw, type Pieces, TETRAHEDRA } from "./drawing.ts";
import { addressOf, indexOf, Links, rankOf } from "./links.ts";
import { locate } from "./locate.ts";
import { Columns } from "./rows.ts";
import { assemble, CENTRE, offsetOf, placeOf } from "./stencil.ts";

/** dV/dt = −C⁻¹Kᵢ x, for vectors of `halo`. */
export interface Spread {
  halo: Halo;
  apply: Operator;
}

/** All methods are collective. */
export class Heart implements Domain {
  readonly team: Team;
  /** Each voxel as six tetrahedra. */
  readonly mesh: Mesh;
  readonly toFine: Links;
  readonly fromFine: Links;
  /** For each owned fine node, its address here, or -1 outside the heart. */
  readonly addresses: Float64Array;

  constructor(readonly canvas: Canvas, readonly tags: number[], partition?: Partition) {
    const { grid } = canvas, { crew } = grid, filled = canvas.filled(tags), none: Pieces = [];
    const piecesOf = (voxel: number): Pieces => filled[voxel] ? TETRAHEDRA : none;
    const { mesh, homes } = draw([{ canvas, used: canvas.volumes(tags), piecesOf }], 3, partition);
    const own = homes.map((_, node) => addressOf(crew.comm.rank, node));
    [this.team, this.mesh] = [crew, mesh];
    this.toFine = new Links(crew, { from: own, to: homes });
    this.fromFine = new Links(crew, { from: homes, to: own });
    this.addresses = this.toFine.copy(own, grid.vector().fill(-1));
  }

  /** For each owned node, its share of the volume of the voxels with `tags`. */
  mass(tags: number[]): Float64Array {
    return this.fromFine.copy(this.canvas.volumes(tags), new Float64Array(this.mesh.owned));
  }

  /** The owned nodes, ascending, of those voxels. */
  pointsIn(tags: number[]): Int32Array {
    const mass = this.mass(tags);
    return positionsWhere(mass.length, (node) => mass[node] > 0);
  }

  sample(positions: Vector[]): (Sample | undefined)[] {
    const { grid } = this.canvas, { comm } = this.team;
    return positions.map((position) => {
      const found = locate([this.canvas], position, this.tags);
      if (!found) return undefined;
      const addresses = comm.reduce(
        "sum",
        Float64Array.from(
          found.nodes,
          ([i, j, k]) => grid.owns(j, k) ? this.addresses[grid.index(i, j, k)] : 0,
        ),
      );
      const isOwn = (_: number, k: number): boolean => rankOf(addresses[k]) === comm.rank;
      return {
        points: Int32Array.from(addresses.filter(isOwn), indexOf),
        weights: Float64Array.from(found.weights.filter(isOwn)),
      };
    });
  }

  /** Assembles Kᵢ on the fine grid, and hands each row to its owner here. */
  spread(materials: Material[], capacities: Float64Array): Spread {
    const { canvas, mesh: { comm, owned } } = this, { grid } = canvas;
    const tensors = comm.agree(() => canvas.tensors(materials));
    const matrix = assemble(grid, canvas.side, tensors), addresses = grid.share(this.addresses);
    const starts = new Int32Array(owned + 1).map((_, row) => 27 * row);
    const columns = new Int32Array(27 * owned), values = new Float64Array(27 * owned);
    const numbering = new Columns(comm, owned), shifted = grid.vector();
    const [neighbours, weights] = [new Float64Array(owned), new Float64Array(owned)];
    const fetch = (table: Float64Array, shift: number, rows: Float64Array): void => {
      shifted.set(table.subarray(Math.max(0, shift), shift + grid.size), Math.max(0, -shift));
      this.fromFine.copy(shifted, rows);
    };
    for (let slot = 0; slot < 27; slot++) {
      const entry = (CENTRE + slot) % 27;
      fetch(addresses, offsetOf(grid, entry), neighbours);
      fetch(matrix, placeOf(grid, entry), weights);
      for (let row = 0; row < owned; row++) {
        values[27 * row + slot] = weights[row];
        columns[27 * row + slot] = weights[row] === 0 ? row : numbering.of(neighbours[row]);
      }
    }
    const halo = grid.crew.resources.use(numbering.halo());
    const apply = differences(
      { starts, columns },
      values,
      (row) => -1 / capacities[row],
      this.team.threads,
    );
    release(tensors, matrix, columns, values);
    return { halo, apply };
  }
}
