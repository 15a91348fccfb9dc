/** What a user may say about a cell model that its file leaves open. */
import * as z from "zod";
import { voltage } from "../scenario/quantities.ts";

/** Variables are named `component.name`, or by the name alone where only one has it. */
export const hintKeys = {
  voltage: z.string().optional(),
  /** Or "none", for a model in which something else would be taken for a stimulus. */
  stimulus: z.string().optional(),
  capacitance: z.string().optional(),
  /** V = offset + scale · u, where u is the voltage's number in the file. */
  millivolts: z.strictObject({
    offset: voltage,
    scale: voltage.refine((scale) => scale !== 0, "should not be zero."),
  }).optional(),
};

export type Hints = z.output<z.ZodObject<typeof hintKeys>>;
