/** EMI as a scenario reaches it. */
import * as z from "zod";
import { changedModel, prepaceSchema, withPath } from "../../cells/settings.ts";
import { meshSchema } from "../../mesh/open.ts";
import { capacitancePerArea, conductivity } from "../../scenario/quantities.ts";
import { tags } from "../../scenario/shapes.ts";
import { patchOf } from "../patch.ts";
import type { Method } from "../physics.ts";
import { chooseStep } from "../step.ts";
import { amountsSchema } from "../variation.ts";
import { capacitanceOf } from "./capacitance.ts";
import { membranePoints } from "./cellular.ts";
import { Emi } from "./emi.ts";
import { addJunctions, junctionsSchema } from "./junctions.ts";
import { cellKeys, layOut, SPACE, spaceKeys } from "./layout.ts";

const conducting = conductivity.refine((value) => value > 0, "should be above zero.");

const keys = {
  mesh: meshSchema,
  method: z.strictObject({
    ...spaceKeys,
    solver: z.enum(["amg", "direct"]).default("amg"),
    tolerance: z.number().positive().lt(1).default(1e-7),
  }).prefault({}),
  extracellular: z.strictObject({ region: tags, conductivity: conducting }),
  cells: z.array(z.strictObject({
    ...cellKeys,
    parameters: amountsSchema.optional(),
    factors: amountsSchema.optional(),
    prepace: prepaceSchema.optional(),
    conductivity: conducting,
    capacitance: capacitancePerArea.optional(),
  })).min(1),
  gapJunctions: junctionsSchema.default([]),
};

/** By degree and dimension, the bytes for each point of the space. Fitted to measured peaks. */
const BYTES = [[], [0, 0, 1200, 2400], [0, 0, 1500, 3200]];

export const emi: Method<typeof keys> = {
  physics: "emi",
  space: SPACE,
  keys,

  open(settings, givenStep, context) {
    const loaded = context.comm.agree(() =>
      settings.cells.map((entry, k) => {
        const key = ["cells", k], cell = withPath(entry.cell, context.path);
        const [model, holders] = changedModel({ ...entry, cell }, key);
        const capacitance = capacitanceOf(model, entry.capacitance, key, context.warn);
        return { key, model, holders, settings: { ...structuredClone(entry), cell, capacitance } };
      })
    );
    const layout = layOut(settings, context), { space } = layout;
    const conductivities = [settings.extracellular, ...settings.cells].map((r) => r.conductivity);
    const conductance = space.addStiffness(space.matrix(), Float64Array.from(conductivities));
    addJunctions(layout, settings.gapJunctions, conductance);

    const points = membranePoints(layout, context);
    const patches = loaded.map((entry, k) => {
      // A resolved membrane has no area per volume, and takes no stimulus that would need one.
      const own = { ...entry.settings, surfaceToVolume: NaN };
      const tissue = { ...entry, settings: own, tags: layout.tags[k + 1] };
      const patch = patchOf(tissue, points, layout.mesh, "vector", context);
      entry.settings.prepace = own.prepace;
      return patch;
    });
    const step = chooseStep(givenStep, patches.map(({ stepper }) => stepper), context.warn);
    const physics = new Emi(layout, conductance, patches, { ...settings.method, step }, context);
    const cells = loaded.map((entry) => entry.settings),
      method = { ...settings.method, space: SPACE };
    return [physics, { ...settings, mesh: layout.mesh, method, cells }];
  },

  memory: ({ method }, { dimension, total }) => total.nodes * BYTES[method.degree][dimension],
};
