/** The keys under `method` that put a run on an OpenCL device. */
import * as z from "zod";
import { Offload } from "../cells/device.ts";
import { InputError } from "../input/error.ts";
import type { Comm } from "../native/comm.ts";

export const offloadKeys = {
  device: z.enum(["none", "cells", "all"]).optional(),
  precision: z.enum(["double", "mixed"]).optional(),
};

export type OffloadSettings = z.output<z.ZodObject<typeof offloadKeys>>;

/** Collective. */
export function offloadOf(settings: OffloadSettings, comm: Comm): Offload | undefined {
  const { device = "none", precision = "double" } = settings;
  if (device !== "none") return comm.rootFirst(() => new Offload(device, precision));
  if (precision === "double") return undefined;
  throw new InputError("can be mixed only with method.device.", { key: ["method", "precision"] });
}
