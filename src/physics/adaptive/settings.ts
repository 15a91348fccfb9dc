/** The keys under `method` of the two adaptive schemes. */
import * as z from "zod";
import { voltage } from "../../scenario/quantities.ts";
import { steppingKeys } from "../monodomain/method.ts";

const side = z.int().min(2).max(256)
  .refine((cells) => Number.isInteger(Math.log2(cells)), "should be a power of two.");
const share = z.number().min(0).max(1);
const floor = voltage.refine((mV) => mV >= 0, "should not be negative.");

const sharedKeys = {
  space: steppingKeys.space,
  kernel: steppingKeys.kernel,
  order: z.literal([1, 2]).default(2),
  tolerance: z.number().positive().lt(1).default(1e-5),
  adapt: z.boolean().default(true),
  lap: z.int().positive().max(1000).default(20),
  passes: z.int().positive().optional(),
  transfer: z.enum(["local", "projection"]).default("local"),
  outputLevel: z.int().nonnegative().default(0),
  activationMap: z.strictObject({
    state: z.string().optional(),
    /** A voltage, or with `state` a number in that state's own unit. */
    threshold: z.union([z.number(), z.string()]),
  }).optional(),
  stimulateBelow: voltage.optional(),
  memoryMb: z.number().positive().optional(),
};

export const treesSchema = z.strictObject({
  ...sharedKeys,
  block: side.default(4),
  levels: z.int().positive().max(8).default(3),
  continuity: z.enum(["conforming", "mortar"]).default("conforming"),
  refine: share.default(0),
  floor: floor.default(1),
});

export const patchesSchema = z.strictObject({
  ...sharedKeys,
  blocks: z.array(side).min(1)
    .refine((all) => all.every((cells, k) => !(cells <= all[k - 1])), "should ascend.")
    .default([4, 8, 16]),
  refine: share.default(0.1),
  coarsen: share.default(0.05),
  floor: floor.default(0.1),
}).refine(({ refine, coarsen }) => coarsen <= refine, {
  message: "should be at most method.refine.",
  path: ["coarsen"],
});

export type TreesSettings = z.output<typeof treesSchema>;
export type PatchesSettings = z.output<typeof patchesSchema>;
export type AdaptiveSettings = TreesSettings | PatchesSettings;
