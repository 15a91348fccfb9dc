/** The keys under `method` for block-structured refinement. */
import * as z from "zod";
import { InputError } from "../../input/error.ts";

export const SPACE = "block-amr";

export const amrSchema = z.strictObject({
  space: z.literal(SPACE),
  levels: z.int().min(1).max(10).default(3),
  ratio: z.number().default(4),
  tolerance: z.number().positive().default(0.1),
  fullness: z.number().positive().max(1).default(0.75),
  splines: z.int().min(0).max(100_000).optional(),
  outputLevel: z.int().nonnegative().optional(),
});

export type AmrSettings = z.output<typeof amrSchema>;

/** The error estimate needs cells of twice the length, and the smoother cannot bridge more than 4. */
export function checkRatio({ ratio }: AmrSettings, dimension: number): void {
  if ([2, 4, ...dimension === 1 ? [8, 16, 32] : []].includes(ratio)) return;
  const allowed = dimension === 1 ? "2, 4, 8, 16 or 32" : "2 or 4 in two and three dimensions";
  throw new InputError(`should be ${allowed}; found ${ratio}.`, { key: ["method", "ratio"] });
}
