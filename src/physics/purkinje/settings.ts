/** The `purkinje` key of a scenario. */
import * as z from "zod";
import { cellSchema, prepaceSchema } from "../../cells/settings.ts";
import { networkSchema } from "../../mesh/network/open.ts";
import {
  capacitancePerArea,
  conductivity,
  current,
  length,
  perLength,
  point,
  resistance,
  speed,
} from "../../scenario/quantities.ts";
import { checkPlaceAndTrain, stimulusSchema, trainKeys } from "../../scenario/stimulus.ts";

const amounts = z.record(z.string(), z.union([z.number(), z.string()])).optional();
const nodes = z.array(z.int().nonnegative());

/** A stimulus to the first `length` of fibre from every root. */
const pacingSchema = z.strictObject({ current, ...trainKeys, length: length.prefault("3 mm") })
  .superRefine((train, context) => {
    const value = { ...train, nodes: [] };
    checkPlaceAndTrain(value, { ...context, value });
  });

export const purkinjeSchema = z.strictObject({
  network: networkSchema,
  /** The longest element. */
  spacing: length.prefault("0.5 mm"),
  /** Of the fibres whose source gives none. */
  radius: length.prefault("0.5 mm"),
  cell: cellSchema,
  parameters: amounts,
  factors: amounts,
  prepace: prepaceSchema.optional(),
  cellLength: length.prefault("0.1 mm"),
  cellRadius: length.prefault("5 um"),
  /** Of the cytoplasm. */
  conductivity: conductivity.prefault("4 S/m"),
  /** Between two cells. */
  gapResistance: resistance.prefault("500 kohm"),
  capacitance: capacitancePerArea.prefault("1 uF/cm2"),
  surfaceToVolume: perLength.optional(),
  /** This sets `surfaceToVolume`. */
  velocity: speed.optional(),
  pacing: pacingSchema.optional(),
  solver: z.enum(["direct", "gmres"]).default("direct"),
});

const junctionsSchema = z.strictObject({
  resistance: resistance.prefault("1.5 kohm"),
  /** Of the ball of muscle that each one feeds. */
  radius: length.prefault("1 mm"),
  /** The furthest that one may be from a node of the muscle. */
  reach: length.prefault("2 mm"),
  /** What to make of one that is further. */
  far: z.enum(["error", "free"]).default("error"),
  /** In place of all the terminals. */
  nodes: nodes.min(1).optional(),
  except: nodes.optional(),
});

/** Beside a tissue, which has the scenario's own stimuli and probes. */
export const coupledSchema = purkinjeSchema.extend({
  junctions: junctionsSchema.prefault({}),
  stimuli: z.array(
    stimulusSchema.refine(({ patch }) => !patch, { message: "is for a surface.", path: ["patch"] }),
  ).default([]),
  probes: z.record(z.string(), point).default({}),
});

export type PurkinjeSettings = z.output<typeof purkinjeSchema>;
export type JunctionSettings = z.output<typeof junctionsSchema>;
export type CoupledSettings = z.output<typeof coupledSchema>;
