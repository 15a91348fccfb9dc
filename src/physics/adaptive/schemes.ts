/** What tells the two adaptive schemes apart (Krause 2013, chapters 4 and 5). */
import { Forest } from "../../mesh/forest/forest.ts";
import type { Bud } from "../../mesh/forest/leaf.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import {
  assembledSolver,
  type BlockSolver,
  patchSolver,
  type Tolerances,
} from "../../spaces/forest/solvers.ts";
import type { BlockSettings } from "../../spaces/forest/space.ts";
import type { Stencils } from "../../spaces/forest/stencils.ts";
import type { AdaptiveSettings, PatchesSettings, TreesSettings } from "./settings.ts";

/** Whatever gives a forest or a solver is collective. */
export interface Scheme {
  /** By level, the elements along the side of a patch. */
  sides: number[];
  space: BlockSettings;
  indicator: "gradient" | "residual";
  /** The share of the largest indicator below which a leaf is calm. */
  calm: number;
  levelOf(leaf: Bud): number;
  forestOf(patches: Tessellation, buds: Bud[]): Forest;
  uniform(patches: Tessellation, level: number): Forest;
  refined(forest: Forest, marks: Uint8Array): Forest;
  /** What a lap starts on, from the forest of the last and the leaves that were calm in it. */
  coarsened(forest: Forest, calm: Uint8Array): Forest;
  solver(system: Stencils, tolerances: Tolerances): BlockSolver;
}

/** A shallow tree on each patch, with the same block on every leaf, and an assembled matrix. */
function trees({ block, levels, continuity }: TreesSettings): Scheme {
  return {
    sides: Array.from({ length: levels }, (_, level) => block << level),
    space: { glue: continuity },
    indicator: "gradient",
    calm: 0,
    levelOf: ({ level }) => level,
    forestOf: Forest.of,
    uniform: (patches, level) => Forest.uniform(patches, block, level),
    refined: (forest, marks) => forest.refined((_, leaf) => marks[leaf] > 0),
    coarsened: (forest) => forest.cropped(),
    solver: assembledSolver,
  };
}

/** One block on each patch, of one of several sizes, and no matrix. */
function patches({ blocks, coarsen }: PatchesSettings): Scheme {
  const levelOf = ({ cells }: Bud): number => blocks.indexOf(cells);
  const moved = (by: number) => ({ tessellation, leaves }: Forest, marks: Uint8Array): Forest =>
    Forest.packed(
      tessellation,
      leaves.map((leaf, k) => ({
        ...leaf,
        cells: blocks[levelOf(leaf) + by * marks[k]] ?? leaf.cells,
      })),
    );
  return {
    sides: blocks,
    space: { glue: "mortar", jumps: true },
    indicator: "residual",
    calm: coarsen,
    levelOf,
    forestOf: Forest.packed,
    uniform: (patches, level) =>
      Forest.packed(patches, Forest.uniform(patches, blocks[level]).leaves),
    refined: moved(1),
    coarsened: moved(-1),
    solver: patchSolver,
  };
}

export function schemeOf(settings: AdaptiveSettings): Scheme {
  return "blocks" in settings ? patches(settings) : trees(settings);
}
