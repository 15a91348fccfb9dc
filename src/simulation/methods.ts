/** The table of methods. */
import * as z from "zod";
import { ADAPTIVE_METHODS } from "../physics/adaptive/method.ts";
import { blockAmr } from "../physics/amr/method.ts";
import { emi } from "../physics/emi/method.ts";
import { knpEmi } from "../physics/knp-emi/method.ts";
import { linearBidomain, linearMonodomain } from "../physics/linear.ts";
import { monolayerMonodomain } from "../physics/monolayer/method.ts";
import type { Method } from "../physics/physics.ts";
import { withPurkinje } from "../physics/purkinje/coupled.ts";
import { purkinje } from "../physics/purkinje/method.ts";
import { SPACE_TIME_METHODS } from "../physics/space-time/method.ts";
import { spectralMonodomain } from "../physics/spectral/method.ts";
import { torso } from "../physics/torso/method.ts";
import { forward } from "../physics/forward/method.ts";
import { voxelBidomain, voxelMonodomain } from "../physics/voxel/method.ts";
import { validate } from "../scenario/validate.ts";

/** A physics takes its first space unless the scenario names another. */
export const METHODS = [
  withPurkinje(linearMonodomain),
  withPurkinje(spectralMonodomain),
  withPurkinje(linearBidomain),
  purkinje,
  emi,
  knpEmi,
  torso,
  withPurkinje(voxelMonodomain),
  withPurkinje(voxelBidomain),
  forward,
  blockAmr,
  ...ADAPTIVE_METHODS,
  ...SPACE_TIME_METHODS,
  monolayerMonodomain,
] as const;

/** The method that a scenario's `physics` and `method.space` name. */
export function methodOf(data: unknown): Method {
  const methods: readonly Method[] = METHODS;
  const { physics } = validate(z.object({ physics: z.enum(methods.map((m) => m.physics)) }), data);
  const offered = methods.filter((method) => method.physics === physics);
  const space = z.enum(offered.map((method) => method.space)).optional();
  const { method } = validate(z.object({ method: z.object({ space }).optional() }), data);
  return offered.find((candidate) => candidate.space === method?.space) ?? offered[0];
}
