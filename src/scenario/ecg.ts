import * as z from "zod";
import { conductivity, length, point } from "./quantities.ts";

/** The `ecg` key of a scenario. */
export const ecgSchema = z.strictObject({
  electrodes: z.record(z.string(), point),
  /** The first electrode less the second. */
  leads: z.record(z.string(), z.tuple([z.string(), z.string()])).optional(),
  /** Of an infinite medium around the tissue. */
  medium: conductivity.refine((value) => value > 0, "should be above zero.").optional(),
  /** Of the wall that a surface stands for. */
  thickness: length.optional(),
}).refine(({ thickness, medium }) => !thickness || medium, {
  message: "needs a medium.",
  path: ["thickness"],
});

export type EcgSettings = z.output<typeof ecgSchema>;
