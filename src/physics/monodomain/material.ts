/** A tissue's conductivity: given, combined from its two domains, or calibrated. */
import { brief, formatKey, InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import { padded } from "../../scenario/quantities.ts";
import type { Axes, Material, Space } from "../../spaces/space.ts";
import { axesOf, type Tissue, type TissueSettings } from "../tissue.ts";
import { type Cable, convergedSpeed } from "./cable.ts";
import { diffusivityFor } from "./calibrate.ts";
import { checkResolution } from "./resolution.ts";

/** Calibration may make up for a speed error of this share without a warning. */
const COMPENSATED = 0.25;

/** The conductivity along each axis; for a tissue that is yet to be calibrated, its speeds. */
function givenAxes({ settings, key }: Tissue): Axes {
  const { conductivity, velocity, intracellular, extracellular } = settings;
  const ways = [conductivity, velocity, intracellular ?? extracellular].filter((way) =>
    way !== undefined
  );
  if (ways.length !== 1 || (intracellular === undefined) !== (extracellular === undefined)) {
    const problem =
      "needs both intracellular and extracellular, or else conductivity, or else velocity.";
    throw new InputError(problem, { key });
  }
  if (extracellular === undefined) return axesOf(ways[0]);
  const outside = axesOf(extracellular);
  return axesOf(intracellular!).map((inside, k) => 1 / (1 / inside + 1 / outside[k])) as Axes;
}

/** Directions that share a speed share a conductivity, calibrated at their mean width. */
function calibrated(
  { capacity, conductivity: speeds, key }: Material,
  widths: Axes,
  cable: Omit<Cable, "spacing">,
  { comm, warn }: Context,
): Axes {
  return speeds.map((speed) => {
    const alike = widths.filter((width, axis) =>
      speeds[axis] === speed && width > 1e-6 * Math.max(...widths)
    );
    const width = Number((Math.hypot(...alike) / Math.sqrt(alike.length || 1)).toPrecision(4));
    const [diffusivity, converged] = comm.onRoot(
      () => [diffusivityFor(speed, width, cable) || 0, convergedSpeed(cable.stepper)],
    );
    const what = `${brief(speed)} m/s at a spacing of ${brief(width, 2)} mm`;
    if (!diffusivity) {
      const reason = converged
        ? "the wave blocks first. Refine the mesh"
        : "this cell carries no wave";
      throw new InputError(`cannot be ${what}: ${reason}.`, { key: [...key, "velocity"] });
    }
    const error = Math.abs(speed / (converged * Math.sqrt(diffusivity)) - 1);
    if (error > COMPENSATED) {
      warn(
        `For ${what}, the calibration of ${formatKey(key)} makes up for a speed error of ` +
          `${
            Math.round(100 * error)
          }%. The mesh is too coarse for the wavefront, so oblique and curved fronts will be off.`,
      );
    }
    return Number((capacity * diffusivity).toPrecision(5));
  }) as Axes;
}

/** `axes` in the form in which the user gave `model`. */
function shapedLike(model: NonNullable<TissueSettings["velocity"]>, [along, across, normal]: Axes) {
  if (typeof model === "number") return along;
  return model.normal === undefined ? { along, across } : { along, across, normal };
}

/** With `alongX`, fibres that are not given run along x. */
export function givenMaterial(tissue: Tissue, alongX: boolean): Material {
  const { settings, tags, key } = tissue,
    { fibre = alongX ? [1] : undefined, sheet } = settings;
  return {
    tags,
    key,
    capacity: settings.surfaceToVolume * settings.capacitance,
    conductivity: givenAxes(tissue),
    fibre: fibre && padded(fibre),
    sheet: sheet && padded(sheet),
  };
}

/**
 * Warns if the mesh is too coarse for the material. A calibration is recorded in the tissue's
 * settings. Collective.
 */
export function materialOf(
  tissue: Tissue,
  space: Pick<Space, "spacing">,
  alongX: boolean,
  cable: Omit<Cable, "spacing">,
  context: Context,
): Material {
  const { settings } = tissue, { velocity } = settings, material = givenMaterial(tissue, alongX);
  const widths = space.spacing(material);
  if (velocity !== undefined) {
    material.conductivity = calibrated(material, widths, cable, context);
    settings.conductivity = shapedLike(velocity, material.conductivity);
    settings.calibratedFor = velocity;
    delete settings.velocity;
  } else if (settings.calibratedFor === undefined) {
    checkResolution(widths, material, cable, context);
  }
  return material;
}
