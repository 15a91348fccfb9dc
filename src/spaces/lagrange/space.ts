/**
 * Lagrange elements that are continuous within each compartment of a mesh, and doubled between
 * compartments. With one compartment they are the usual ones.
 */
import { InputError } from "../../input/error.ts";
import { centreOf, type Mesh } from "../../mesh/mesh.ts";
import { Midpoints } from "../../mesh/midpoints.ts";
import { halved } from "../../mesh/refine.ts";
import { dot, Simplex } from "../../mesh/simplex.ts";
import { Halo } from "../../native/halo.ts";
import type { Pattern } from "../../native/matrix.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import { Copies } from "./cut.ts";
import { type Degree, LagrangeElement } from "./element.ts";
import { Facets } from "./facets.ts";
import { findInterfaces } from "./interfaces.ts";
import { loops } from "./loops.ts";
import { patternOf } from "./pattern.ts";

/** A set of tags with the same coefficients, and the compartment that each tag is part of. */
export type Region = Map<number, number>;

/** The mesh that has a node at every node of the elements, and each element's nodes. Collective. */
function nodesOf(mesh: Mesh, { degree, nodes, size }: LagrangeElement): [Mesh, Int32Array] {
  if (degree === 1) return [mesh, mesh.corners];
  const midpoints = new Midpoints(mesh), width = mesh.dimension + 1;
  const lists = new Int32Array(mesh.tags.length * size).map((_, at) => {
    const first = Math.floor(at / size) * width, ends = nodes[at % size];
    const a = mesh.corners[first + ends[0]], b = mesh.corners[first + ends[1]];
    const own = midpoints.own(a, b);
    return own >= 0 ? own : midpoints.ghost(a, b);
  });
  return [halved(mesh, midpoints), lists];
}

/** A matrix is an array with a value for each entry of `pattern`. */
export class LagrangeSpace implements Disposable {
  /** The mesh to draw, whose nodes are the points: cut open, and for degree 2 refined once. */
  readonly mesh: Mesh;
  readonly halo: Halo;
  readonly element: LagrangeElement;
  /** For each element of `elements`: its points, its region and its measure. */
  readonly points: Int32Array;
  readonly regions: Int32Array;
  readonly measures: Float64Array;
  /** For each point and ghost. */
  readonly compartments: Int32Array;
  readonly interfaces: Facets;
  /** It joins the points of each element, and those on both sides of each interface. */
  readonly pattern: Pattern;
  readonly #slots: Int32Array;
  /** For each edge of each element, −∫ ∇λₐ·∇λᵦ. */
  readonly #weights: Float64Array;
  readonly #tensor: Float64Array;

  /** `elements` are triangles or tetrahedra, and `regions` cover their tags. Collective. */
  constructor(readonly elements: Mesh, degree: Degree, regions: Region[]) {
    const { comm, dimension, tags } = elements;
    const element = this.element = new LagrangeElement(dimension, degree);
    const regionOf = new Map(regions.flatMap((own, k) => [...own.keys()].map((tag) => [tag, k])));
    comm.rootFirst(loops);
    this.regions = tags.map((tag) => regionOf.get(tag)!);
    this.measures = new Float64Array(tags.length);
    this.#weights = new Float64Array(tags.length * element.edges.length);
    this.#tensor = element.stiffness();
    comm.agree(() => this.#measure());

    const [whole, nodes] = nodesOf(elements, element);
    const copies = new Copies(whole, { nodes, tags }, new Map(regions.flatMap((own) => [...own])));
    this.mesh = copies.cutMesh();
    this.halo = new Halo(comm, this.mesh.owned, this.mesh.ghosts);
    this.points = degree === 1 ? this.mesh.corners : copies.within({ nodes, tags });
    this.compartments = copies.compartments;

    const facet = new LagrangeElement(dimension - 1, degree);
    const interfaces = findInterfaces(elements, this.points, copies, element, facet);
    const { pattern, slots } = patternOf(this.halo, [
      { points: this.points, width: element.size },
      { points: interfaces.points, width: 2 * facet.size },
    ]);
    this.pattern = pattern;
    this.#slots = slots[0];
    this.interfaces = new Facets(this.mesh, facet, interfaces, slots[1]);
  }

  /** Zeros. */
  matrix(): Float64Array {
    return new Float64Array(this.pattern.columns.length);
  }

  /** ∫ s u v. */
  mass(scale: number): Float64Array {
    const matrix = this.matrix(), local = this.element.mass(), slots = this.#slots;
    for (let e = 0, at = 0; e < this.measures.length; e++) {
      for (let k = 0; k < local.length; k++, at++) {
        if (slots[at] >= 0) matrix[slots[at]] += scale * this.measures[e] * local[k];
      }
    }
    return matrix;
  }

  /**
   * Adds ∫ s c ∇u·∇v to `matrix`, and returns that. s is `scales` by region, and c is `field`, with
   * current ghosts. `plain` takes the kernel that the faster ones are tested against.
   */
  addStiffness(
    matrix: Float64Array,
    scales: Float64Array,
    field: Float64Array = this.halo.vector().fill(1),
    plain = false,
  ): Float64Array {
    const { element: { degree, edges, size }, points, regions } = this, count = regions.length;
    const geometry = [points, this.#slots, this.#weights] as const;
    const coefficients = [regions, scales, field, matrix] as const;
    if (degree === 1 && !plain) {
      loops().lagrangeLinearStiffness(count, size, ...geometry, ...coefficients);
    } else {
      loops().lagrangeStiffness(
        count,
        size,
        edges.length,
        ...geometry,
        this.#tensor,
        ...coefficients,
      );
    }
    return matrix;
  }

  /**
   * Zero where no stiffness and no term on an interface can have an entry. For linear elements that
   * is the edges which face only right angles: on a grid, a third to a half of them.
   */
  support(): Float64Array {
    const { degree, edges, size } = this.element, support = this.matrix(), slots = this.#slots;
    if (degree > 1) return support.fill(1);
    this.interfaces.addCoupling(1, support);
    for (let at = 0; at < this.#weights.length; at++) {
      if (this.#weights[at] === 0) continue;
      const first = Math.floor(at / edges.length) * size ** 2, ends = edges[at % edges.length];
      for (let end = 0; end < 2; end++) {
        const slot = slots[first + ends[end] * size + ends[1 - end]];
        if (slot >= 0) support[slot] = 1;
      }
    }
    return support;
  }

  /** Stores the owned entries of `matrix` times `x`, which has current ghosts. */
  multiply(matrix: Float64Array, x: Float64Array, out: Float64Array): void {
    const { starts, columns } = this.pattern;
    loops().lagrangeMultiply(this.halo.owned, starts, columns, matrix, x, out);
  }

  /** For each owned point, its shape function's integral over the elements that pass `test`. */
  volumes(test: (element: number) => boolean): Float64Array {
    const { size } = this.element, mass = this.element.mass(), volumes = this.halo.vector();
    const shares = this.element.nodes.map((_, i) =>
      mass.subarray(i * size, (i + 1) * size).reduce((sum, part) => sum + part)
    );
    for (let e = 0; e < this.measures.length; e++) {
      if (!test(e)) continue;
      for (let i = 0; i < size; i++) {
        volumes[this.points[e * size + i]] += this.measures[e] * shares[i];
      }
    }
    return volumes.subarray(0, this.halo.owned);
  }

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }

  #measure(): void {
    const { elements, element: { edges } } = this, simplex = new Simplex(elements);
    const { gradients } = simplex;
    for (let e = 0, at = 0; e < this.measures.length; e++) {
      if (simplex.load(e).flat) {
        const where = formatPoint(centreOf(elements, e, [0, 0, 0]));
        const problem = `has an element with no size: number ${
          elements.elementIds[e]
        }, at ${where}.`;
        throw new InputError(problem, { key: ["mesh"] });
      }
      const measure = this.measures[e] = simplex.measure;
      // A right angle's weight is zero but for rounding, and multigrid is faster without it.
      const rounding = 1e-11 * dot(gradients, 0, gradients, 0);
      for (let k = 0; k < edges.length; k++, at++) {
        const product = dot(gradients, 3 * edges[k][0], gradients, 3 * edges[k][1]);
        this.#weights[at] = Math.abs(product) > rounding ? -measure * product : 0;
      }
    }
  }
}
