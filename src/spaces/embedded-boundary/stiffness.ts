/** The current out of each node's piece of a cell. Rows are never divided by its volume. */
import { plus } from "../../mesh/vectors.ts";
import type { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { Materials } from "../centres/space.ts";
import { SIDES } from "../finite-volume/space.ts";
import { Rows, type Sparse, sumOf } from "../rows.ts";
import type { Material } from "../space.ts";
import { type Face, WHOLE } from "./cut.ts";
import { valueAt } from "./fit.ts";
import { Gradients, type Term, type WallFlux } from "./gradients.ts";
import type { CutMesh } from "./open.ts";
import { isOblique, penaltyOf, weakPieces } from "./penalty.ts";

/** The sides of the grid, and the walls within it that have nothing beyond them. */
export const BOUNDARIES = [...SIDES, "wall"] as const;
export type Boundary = typeof BOUNDARIES[number];

/** A piece of a boundary where the value is given, which drives `weight` times that into a node. */
export interface Contact {
  boundary: Boundary;
  node: number;
  position: Vector;
  weight: number;
  /** Outward, and as long as the piece's area in mm². */
  area: Vector;
}

/** The current out of each node is K ψ, less what its contacts drive in. */
export interface Stiffness {
  /** K, whose rows begin with their diagonal. */
  matrix: Sparse;
  /** Its part from the fluxes of small pieces, and from the penalty. */
  small: Sparse;
  contacts: Contact[];
  /** On this rank: fits by least squares, and pieces with oblique fibres and a penalty. */
  fallbacks: number;
  stabilised: number;
}

/** An entry of a tensor that is this share of its diagonal is rounding. */
const ALIGNED = 1e-7;
/** A piece with less of its cell is small. */
const SMALL = 0.5;
/**
 * A wall's gradients leave out the cut cell itself, which can make the matrix indefinite on a rough
 * surface. So the values on its two sides, which differ by O(h³) where they are interpolated, are
 * tied by so many times the conductance between those sides.
 */
const TIE = 4;
const AXES = [0, 1, 2], ORIGIN: Vector = [0, 0, 0];

/** For each owned node and ghost, the conductivity in cells: the volume times σᵢⱼ/(hᵢ hⱼ). */
function tensorsOf({ cells: { grid }, ids }: CutMesh, materials: Materials): Float64Array {
  const { widths } = grid, volume = grid.volume(0), own = new Float64Array(9);
  const tensors = new Float64Array(9 * ids.length);
  for (let node = 0; node < ids.length; node++) {
    materials.tensor(node, own);
    for (let at = 0; at < 9; at++) {
      const i = at / 3 | 0, j = at % 3;
      if (Math.abs(own[at]) < ALIGNED * Math.sqrt(own[4 * i] * own[4 * j])) continue;
      tensors[9 * node + at] = volume * own[at] / (widths[i] * widths[j]);
    }
  }
  return tensors;
}

/** Each method gives terms of a flux into a node. */
class Fluxes {
  readonly contacts: Contact[] = [];
  readonly gradients: Gradients;

  constructor(private readonly mesh: CutMesh, private readonly tensors: Float64Array) {
    this.gradients = new Gradients(mesh);
  }

  /** Both sides of a face find the same, to the last digit. Their conductivities are in series. */
  face(node: number, other: number, face: number, { aperture, centroid }: Face, term: Term): void {
    const { tensors } = this,
      axis = face >> 1,
      low = face % 2 ? node : other,
      high = node + other - low;
    const a = tensors[9 * low + 4 * axis], b = tensors[9 * high + 4 * axis], c: Vector = [0, 0, 0];
    if (a === 0 || b === 0) return;
    for (let j = 0; j < 3; j++) {
      const mean = (b * tensors[9 * low + 3 * axis + j] + a * tensors[9 * high + 3 * axis + j]) /
        (a + b);
      c[j] = (face % 2 ? aperture : -aperture) * mean;
    }
    this.gradients.onFace(this.mesh.sites.keys[low], axis, centroid, c, term);
  }

  held(node: number, boundary: Boundary, at: Vector, normal: Vector, term: Term): void {
    const { cells: { grid }, sites } = this.mesh, { own, terms } = this.#wall(node, at, normal);
    const tie = boundary === "wall" ? TIE / 2 * own : 0;
    for (const [other, weight] of terms) term(other, weight);
    for (const [other, weight] of tie ? valueAt(this.mesh, sites.keys[node], at) : []) {
      term(other, -tie * weight);
    }
    const area = normal.map((part, axis) => part * grid.volume(0) / grid.widths[axis]) as Vector;
    this.contacts.push({
      boundary,
      node,
      position: grid.position(sites.keys[node], at),
      weight: own + tie,
      area,
    });
  }

  /** Between tissue and bath, the value at the wall is that at which their currents agree. */
  joined(node: number, other: number, term: Term): void {
    const { cuts, sites } = this.mesh, [first, second] = [node, other].sort((a, b) => a - b);
    // The smaller piece knows the wall to more digits.
    const smaller = cuts.get(first)!.share < 0.5 ? first : second,
      { normal, wall } = cuts.get(smaller)!;
    const [here, beyond] = [node, other].map((side) =>
      this.#wall(side, wall, plus(ORIGIN, side === smaller ? 1 : -1, normal))
    );
    const sum = here.own + beyond.own;
    if (sum === 0) return;
    for (const [column, weight] of here.terms) term(column, weight * beyond.own / sum);
    for (const [column, weight] of beyond.terms) term(column, -weight * here.own / sum);
    for (const side of [node, other]) {
      const tie = (side === node ? -TIE : TIE) * here.own * beyond.own / sum;
      for (const [column, weight] of valueAt(this.mesh, sites.keys[side], wall)) {
        term(column, tie * weight);
      }
    }
  }

  #wall(node: number, at: Vector, normal: Vector): WallFlux {
    const c = AXES.map((j) =>
      AXES.reduce((sum, i) => sum + normal[i] * this.tensors[9 * node + 3 * i + j], 0)
    );
    return this.gradients.onWall(this.mesh.sites.keys[node], at, normal, c as Vector);
  }
}

/**
 * The value is given at the `held` boundaries, and no current crosses the others. Tissue and bath are
 * joined if both have a material. Collective.
 */
export function stiffnessOf(
  mesh: CutMesh,
  halo: Halo,
  given: Material[],
  held: Boundary[] = [],
): Stiffness {
  const { cells: { grid }, comm, cuts, owned, sites, wetted } = mesh,
    materials = new Materials(mesh, given);
  const tensors = comm.agree(() => tensorsOf(mesh, materials)), fluxes = new Fluxes(mesh, tensors);
  const isSmall = halo.vector(), [rows, smallRows] = [new Rows(), new Rows()];
  cuts.forEach(({ share }, node) => isSmall[node] = +(share < SMALL));
  halo.update(isSmall);
  const usual: Term = (column, weight) => weight && rows.add(column, -weight);
  const ofSmall: Term = (column, weight) => {
    usual(column, weight);
    if (weight) smallRows.add(column, -weight);
  };
  const addRow = (node: number): void => {
    const key = sites.keys[node],
      cut = cuts.get(node) ?? WHOLE,
      term = isSmall[node] ? ofSmall : usual;
    cut.faces.forEach((own, face) => {
      const axis = face >> 1;
      if (own.aperture === 0 || grid.cells[axis] === 1) return;
      const other = sites.find(key + (2 * (face % 2) - 1) * grid.strides[axis]);
      if (other >= 0) fluxes.face(node, other, face, own, isSmall[other] ? ofSmall : term);
      else if (held.includes(BOUNDARIES[face])) {
        const normal = plus(ORIGIN, 2 * own.aperture, WHOLE.faces[face].centroid);
        fluxes.held(node, BOUNDARIES[face], own.centroid, normal, term);
      }
    });
    if (wetted.has(node)) {
      const other = sites.find((key + grid.size) % (2 * grid.size));
      if (materials.of(other)) fluxes.joined(node, other, term);
    } else if (cut !== WHOLE && held.includes("wall")) {
      fluxes.held(node, "wall", cut.wall, cut.normal, term);
    }
  };
  for (let node = 0; node < owned; node++) {
    rows.add(node, 0);
    if (materials.of(node)) addRow(node);
    rows.endRow();
    smallRows.endRow();
  }

  const plain = [rows.matrix(), smallRows.matrix()], weak = weakPieces(mesh, plain[0], tensors);
  const stabilised = [...weak.keys()].filter((node) => isOblique(tensors, node)).length;
  release(tensors);
  const penalty = comm.sum(weak.size) > 0 && penaltyOf(mesh, halo, weak);
  const [matrix, small] = plain.map((own) => {
    if (!penalty) return own;
    const sum = sumOf(own, penalty);
    release(own.starts, own.columns, own.weights);
    return sum;
  });
  const { contacts, gradients: { fallbacks } } = fluxes;
  return { matrix, small, contacts, fallbacks, stabilised };
}
