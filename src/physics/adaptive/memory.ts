/** What the stages of an adaptive run take. */

/** What a rank holds besides, of meshes that are gone and not yet collected. */
export const GARBAGE_MB = 130;

export interface Load {
  dimension: number;
  states: number;
  bidomain: boolean;
  /** Whether leaves share their stencils, as those of a box with one fibre do. */
  regular: boolean;
  assembled: boolean;
  lap: number;
}

/** For each node of a block. */
export function bytesPerNode(
  { dimension, states, bidomain, regular, assembled, lap }: Load,
): number {
  const row = 3 ** dimension, fields = bidomain ? 2 : 1;
  const stencils = regular ? 0 : 8 * row * (2 + fields),
    matrices = 30 * row * (+assembled + +bidomain);
  return 250 + 32 * states + 8 * lap * fields + stencils + matrices;
}
