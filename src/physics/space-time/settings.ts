/** The keys under `method` of space-time slabs. */
import * as z from "zod";
import { voltage } from "../../scenario/quantities.ts";
import { treesSchema } from "../adaptive/settings.ts";

const { adapt, block, continuity, floor, kernel, levels, memoryMb, outputLevel, space, transfer } =
  treesSchema.shape;

const positive = voltage.refine((mV) => mV > 0, "should be above zero.");

export const slabSchema = z.strictObject({
  ...{ space, kernel, block, levels, adapt, continuity, transfer, outputLevel, memoryMb },
  inTime: z.enum(["galerkin", "euler"]).default("galerkin"),
  stabilisation: z.number().nonnegative().default(0.01),
  stabiliseStates: z.boolean().default(true),
  refine: z.number().min(0).max(1).default(0.5),
  bottomWeight: z.number().min(1).default(2),
  floor,
  ceiling: positive.default(10),
  enough: z.number().nonnegative().default(0),
  solver: z.enum(["march", "direct", "block-jacobi", "schwarz"]).default("march"),
  tolerance: positive.default(1e-3),
  newtonSteps: z.int().positive().default(20),
  halvings: z.int().min(0).max(20).default(4),
});

const FORMS = ["parabolic-elliptic", "parabolic-parabolic"] as const;

export const bidomainSlabSchema = slabSchema.extend({ form: z.enum(FORMS).default(FORMS[0]) });

/** Only a bidomain has a `form`. */
export type SlabSettings = z.output<typeof slabSchema> & { form?: typeof FORMS[number] };

/** How many of the shortest steps make a slab, and how many of the finest elements a patch's side. */
export function finestOf({ block, levels }: Pick<SlabSettings, "block" | "levels">): number {
  return block << levels - 1;
}
