/** The keys of a scenario with `method.space: composite`. */
import * as z from "zod";
import { ecgSchema } from "../../scenario/ecg.ts";
import { conductivity, duration, length, perLength } from "../../scenario/quantities.ts";
import { bodySchema, compositeKeys } from "../../spaces/composite/body/settings.ts";
import { electrodeSchema } from "../bidomain/electrodes.ts";
import { bathSchema } from "../conductor.ts";
import { steppingKeys } from "../monodomain/method.ts";
import { coupledSchema } from "../purkinje/settings.ts";
import { tissueSchema } from "../tissue.ts";

const { network, spacing, radius, cell, parameters, factors, prepace } = coupledSchema.shape;
const { capacitance, pacing, stimuli, junctions } = coupledSchema.shape;
const { reach, far, nodes, except } = junctions.unwrap().shape;
const domain = conductivity.refine((value) => value > 0, "should be above zero.");

/** The keys that the other methods' networks have too mean the same here. */
const purkinjeSchema = z.strictObject({
  ...{ network, spacing, radius, cell, parameters, factors, prepace, capacitance, pacing, stimuli },
  /** The entry of `mesh.parts` in whose coordinates the network is, and on whose mesh trees grow. */
  part: z.int().nonnegative().optional(),
  intracellular: domain.prefault("10 S/m"),
  extracellular: domain.prefault("10 S/m"),
  surfaceToVolume: perLength.prefault("200 /mm"),
  junctions: z.strictObject({
    ...{ reach, far, nodes, except },
    /** How many fine nodes each is tied to, and by fibres of what radius. */
    shared: z.int().positive().default(12),
    fibreRadius: length.prefault("0.1 mm"),
  }).prefault({}),
});

export type PurkinjeSettings = z.output<typeof purkinjeSchema>;

export const keys = {
  mesh: bodySchema,
  method: z.strictObject({
    space: steppingKeys.space,
    ...compositeKeys,
    solveEvery: duration.optional(),
    quietSolveEvery: duration.optional(),
    between: z.enum(["predicted", "frozen"]).default("predicted"),
    cellStep: duration.optional(),
    tolerance: z.number().positive().lt(1).default(1e-5),
    solver: z.enum(["multigrid", "boomeramg"]).default("multigrid"),
    acceleration: z.boolean().default(true),
    coupling: z.enum(["strong", "loose"]).default("strong"),
    kernel: steppingKeys.kernel,
    precision: steppingKeys.precision,
    device: steppingKeys.device.refine(
      (device) => device !== "all",
      "cannot be all with method.space: composite, whose diffusion runs on the host. Use cells.",
    ),
  }).prefault({}),
  tissue: tissueSchema,
  bath: bathSchema.optional(),
  ecg: ecgSchema.optional(),
  electrodes: z.array(electrodeSchema).default([]),
  purkinje: purkinjeSchema.optional(),
};

export type TorsoSettings = z.output<z.ZodObject<typeof keys>>;
