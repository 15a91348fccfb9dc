/** Cell parameters that differ from node to node. */
import * as z from "zod";
import { InputError } from "../input/error.ts";
import type { MeshSettings } from "../mesh/open.ts";
import { sourceSchema } from "../mesh/source.ts";
import { nodeValues } from "../mesh/values.ts";
import type { Context } from "../scenario/context.ts";
import type { Space } from "../spaces/space.ts";

const byNode = z.strictObject({
  values: sourceSchema,
  /** What the values 0 and 1 stand for. */
  range: z.tuple([z.number(), z.number()]).optional(),
});

export type ByNode = z.output<typeof byNode>;

/** For each of a model's names: a number, a quantity, or values for the nodes. */
export const amountsSchema = z.record(z.string(), z.union([z.number(), z.string(), byNode]));

/**
 * An amount at each owned point, and its mean over `points`. Its source is resolved in place.
 * Collective.
 */
export function spreadAmount(
  amount: ByNode,
  key: PropertyKey[],
  { mesh }: Pick<Space, "mesh">,
  points: Int32Array,
  meshSettings: MeshSettings,
  context: Context,
): [values: Float64Array, mean: number] {
  const { values: given, resolved } = nodeValues(mesh, meshSettings, amount.values, context, key);
  const [low, high] = amount.range ?? [0, 1], values = given.map((x) => low + (high - low) * x);
  amount.values = resolved;
  const { comm } = context,
    sum = comm.sum(points.reduce((total, point) => total + values[point], 0));
  if (!Number.isFinite(sum)) {
    const node = points.reduce(
      (least, p) => Number.isFinite(values[p]) ? least : Math.min(least, mesh.ids[p]),
      Infinity,
    );
    throw new InputError(`is not finite at node ${comm.min(node)}.`, { key });
  }
  // Rounded, so that the order of the sum cannot change what is chosen from it.
  return [values, Number((sum / comm.sum(points.length)).toPrecision(6))];
}
