/** How a scenario names a mesh file, and the arrays that go with it. */
import * as z from "zod";
import { length, lengthUnit } from "../scenario/quantities.ts";

const name = z.string().min(1);

/**
 * Where values come from. Text is a path if it has a known extension, and otherwise the name of an
 * array in the mesh file.
 */
export const sourceSchema = z.union([
  name,
  z.strictObject({ file: name.optional(), array: name.optional() })
    .refine(({ file, array }) => file ?? array, "needs a file, an array or both."),
]);

export type Source = z.output<typeof sourceSchema>;

/** With `false`, the mesh's own are not used. */
const elementSource = z.union([...sourceSchema.options, z.literal(false)]).optional();

/** The keys of `mesh` that describe a file. */
export const fileKeys = {
  file: name.optional(),
  unit: lengthUnit.optional(),
  /** The side of a voxel, for a file that gives only their indices. */
  voxel: length.optional(),
  tags: elementSource,
  fibres: elementSource,
  sheets: elementSource,
};

export type FileSettings = z.output<z.ZodObject<typeof fileKeys>>;
