/** The `method.twoMesh` key, and the coarse mesh that it asks for. */
import * as z from "zod";
import { brief, InputError } from "../../input/error.ts";
import { cellsOf } from "../../mesh/generators/slab.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { nestedGrid, nestedRefinement, type Nesting } from "../../mesh/nested.ts";
import type { MeshSettings } from "../../mesh/open.ts";
import type { Context } from "../../scenario/context.ts";
import { duration, sizes } from "../../scenario/quantities.ts";

const names = z.array(z.string().min(1)).min(1);

export const twoMeshSchema = z.strictObject({
  spacing: sizes.optional(),
  ratio: z.int().positive().optional(),
  fast: z.union([names, z.array(names).min(1), z.string().min(1)]).optional(),
  slowStep: duration.optional(),
}).refine(({ spacing, ratio }) => !(spacing && ratio), "takes a spacing or a ratio, but not both.");

export type TwoMeshSettings = z.output<typeof twoMeshSchema>;

export const keyOf = (...within: string[]): string[] => ["method", "twoMesh", ...within];

const fault = (name: string, problem: string): InputError =>
  new InputError(problem, { key: keyOf(name) });

function ratiosInBox(lengths: number[], cells: number[], { spacing, ratio }: TwoMeshSettings) {
  if (!spacing && !ratio) throw fault("spacing", "is missing. Give the coarse mesh's, or a ratio.");
  if (spacing && spacing.length !== 1 && spacing.length !== lengths.length) {
    throw fault("spacing", `should be one length, or ${lengths.length} as the box has.`);
  }
  return cells.map((count, axis) => {
    const fine = lengths[axis] / count, wanted = ratio ?? (spacing![axis] ?? spacing![0]) / fine;
    const whole = Math.round(wanted);
    if (Math.abs(wanted - whole) <= 1e-6 * whole && count % whole === 0) return whole;
    const divisors = Array.from({ length: count }, (_, k) => k + 1).filter((k) => count % k === 0);
    const nearest = [divisors.findLast((k) => k < wanted), divisors.find((k) => k > wanted)]
      .flatMap((k) => k ? [ratio ? k : `${brief(k * fine)} mm`] : []);
    throw fault(
      ratio ? "ratio" : "spacing",
      `gives meshes that are not nested: the ${count} fine cells of ${brief(fine)} mm along ` +
        `${"xyz"[axis]} cannot be taken ${brief(wanted)} at a time.\n` +
        `  Along that side, ${nearest.join(" or ")} would do.`,
    );
  });
}

/**
 * A box is coarsened as a grid; any other mesh goes back through its refinements. That is put off
 * until it is needed, which keeps it out of the peak of assembly. Collective.
 */
export function nestingOf(
  mesh: Mesh,
  { box, spacing, refine = 0, inclusions, refineInterfaces }: MeshSettings,
  given: TwoMeshSettings,
  context: Context,
): [() => Nesting, Pick<TwoMeshSettings, "ratio">] {
  if (box && !inclusions?.length && !refineInterfaces) {
    const cells = cellsOf(box, { spacing: spacing!, refine }, context).map((n) => n * 2 ** refine);
    const ratios = ratiosInBox(box, cells, given);
    return [() => nestedGrid(mesh, box, cells, ratios), {}];
  }
  const { ratio = 2 ** refine } = given, levels = Math.log2(ratio);
  const advice = "Give the coarse mesh under mesh, and make the fine one with mesh.refine.";
  if (given.spacing) {
    throw fault(
      "spacing",
      `gives meshes that are not nested, as this one is no grid.\n  ${advice}`,
    );
  }
  if (!given.ratio && refine === 0) {
    const problem = `needs nested meshes, but this one is no refinement of another.\n  ${advice}`;
    throw new InputError(problem, { key: keyOf() });
  }
  if (!Number.isInteger(levels)) {
    throw fault(
      "ratio",
      `cannot be ${ratio}: refinement halves every edge, so it is a power of 2.`,
    );
  }
  if (levels > refine) {
    const problem =
      `${ratio} gives meshes that are not nested: it needs mesh.refine: ${levels}, and that is ${refine}.`;
    throw fault("ratio", `${problem}\n  ${advice}`);
  }
  return [() => nestedRefinement(mesh, refine - levels), { ratio }];
}
