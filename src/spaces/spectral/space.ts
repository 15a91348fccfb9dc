/**
 * Matrix-free spectral elements, after Africa, Salvador, Gervasio, Dede' and Quarteroni (2023),
 * J Comput Phys 478:111984.
 */
import * as z from "zod";
import { InputError } from "../../input/error.ts";
import { hierarchyOf } from "../../mesh/blocks/hierarchy.ts";
import { BlockMap } from "../../mesh/blocks/map.ts";
import { globalTags, type Mesh, positionsWhere } from "../../mesh/mesh.ts";
import { dot } from "../../mesh/simplex.ts";
import { RB_BATCH } from "../../native/bindings/spectral.ts";
import type { Team } from "../../native/comm.ts";
import type { Halo } from "../../native/halo.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Shape } from "../../scenario/shapes.ts";
import type { Axes, Discretisation, Material, Operator, Sample, Space } from "../space.ts";
import { Basis } from "./basis.ts";
import { coverageOf } from "./coverage.ts";
import { fluxOf, PRECONDITIONERS, SpectralDiffusion } from "./diffusion.ts";
import { drawingOf } from "./drawing.ts";
import { Level } from "./level.ts";
import { type Medium, Metric } from "./metric.ts";
import { MatrixFree } from "./operator.ts";
import { sampleAt } from "./sample.ts";

const keys = {
  degree: z.int().min(1).max(8).default(4),
  quadrature: z.enum(["lobatto", "gauss"]).default("lobatto"),
  refine: z.int().nonnegative().max(10).default(0),
  preconditioner: z.enum(PRECONDITIONERS).default("jacobi"),
};

export type SpectralSettings = z.output<z.ZodObject<typeof keys>>;

export class SpectralElements implements Space {
  readonly mesh: Mesh;
  readonly halo: Halo;
  /** From the coarsest. The last has the unknowns. */
  readonly levels: Level[];
  readonly #level: Level;
  readonly #directionsAt: Mesh["directionsAt"];

  /** Collective. */
  constructor(given: Mesh, private readonly settings: SpectralSettings, readonly team: Team) {
    const { degree, quadrature, preconditioner, refine } = settings;
    const nested = preconditioner === "multigrid";
    const hierarchy = hierarchyOf(given, { refine, nested, degree, row: RB_BATCH });
    const basis = team.comm.rootFirst(() => new Basis(given.dimension, degree, quadrature));
    this.levels = hierarchy.levels.map((blocks) => new Level(blocks, basis, team, hierarchy.rows));
    this.#level = this.levels.at(-1)!;
    this.halo = this.#level.halo;
    this.mesh = drawingOf(given, hierarchy, this.#level);
    this.#directionsAt = given.directionsAt;
  }

  pointsIn(tags: number[]): Int32Array {
    const touched = this.#spread(tags, () => 1);
    return positionsWhere(touched.length, (point) => touched[point] > 0);
  }

  mass(tags: number[]): Float64Array {
    return this.#volumes(tags, () => 1);
  }

  coverage(shape: Shape): Float64Array {
    const tags = globalTags(this.#level.blocks), whole = this.mass(tags);
    return this.#volumes(tags, coverageOf(this.#level, shape)).map((part, point) =>
      part / whole[point]
    );
  }

  diffusion(materials: Material[]): SpectralDiffusion {
    return new SpectralDiffusion(
      this.levels,
      this.#medium(materials),
      this.settings.preconditioner,
    );
  }

  flux(materials: Material[]): Operator {
    return fluxOf(new MatrixFree(this.#level, this.#medium(materials)));
  }

  potential(): never {
    const problem =
      "needs a medium on spectral elements, which solve for no potential in the body.";
    throw new InputError(problem, { key: ["ecg"] });
  }

  coupled(): never {
    return this.potential();
  }

  /** The root mean square of the elements' widths, as they are before `method.refine`. */
  spacing(material: Material): Axes {
    const { basis, blocks } = this.#level, { comm } = this.team, { dimension } = basis;
    const sums = new Float64Array(4), within = new Set(material.tags);
    comm.agree(() => {
      const metric = new Metric(blocks, basis, this.#medium([material]));
      blocks.tags.forEach((tag, block) => {
        if (!within.has(tag)) return;
        const { edges } =
          metric.map.load(block, 0.5, +(dimension > 1) / 2, +(dimension > 2) / 2).tangents;
        const axes = metric.axesOf(block)!;
        for (let k = 0; k < 3 * dimension; k++) {
          sums[k % 3] += dot(edges, k - k % 3, axes, 3 * (k % 3)) ** 2;
        }
        sums[3]++;
      });
    });
    comm.reduce("sum", sums);
    const scale = 2 ** this.settings.refine;
    return [0, 1, 2].map((axis) => scale * Math.sqrt(sums[axis] / sums[3]) || 0) as Axes;
  }

  sample(positions: Vector[]): (Sample | undefined)[] {
    return sampleAt(this.#level, positions);
  }

  [Symbol.dispose](): void {
    for (const level of this.levels) level[Symbol.dispose]();
  }

  #medium(materials: Material[]): Medium {
    return { materials, directionsAt: this.#directionsAt };
  }

  #volumes(tags: number[], share: (block: number, node: number) => number): Float64Array {
    const { basis, blocks } = this.#level, map = new BlockMap(blocks);
    const at = basis.placesOf(basis.nodes), weights = basis.weightsOf(basis.nodes);
    return this.#spread(tags, (block, q) => {
      const own = weights[q] * share(block, q);
      return own && own * map.load(block, at[3 * q], at[3 * q + 1], at[3 * q + 2]).jacobian;
    });
  }

  /** For each owned node, the sum of `amount` over its places in the elements that have a tag. */
  #spread(tags: number[], amount: (block: number, node: number) => number): Float64Array {
    const { basis: { size }, blocks, halo, nodes } = this.#level;
    const sums = halo.vector(), within = new Set(tags);
    blocks.tags.forEach((tag, block) => {
      if (!within.has(tag)) return;
      for (let q = 0; q < size; q++) sums[nodes[block * size + q]] += amount(block, q);
    });
    return halo.collect(sums).subarray(0, halo.owned);
  }
}

export const spectral: Discretisation<typeof keys> = {
  name: "spectral",
  keys,
  open: (mesh, settings, team) => new SpectralElements(mesh, settings, team),
};
