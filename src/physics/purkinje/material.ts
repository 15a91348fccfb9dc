/**
 * What fibres are made of: chains of cells, with a gap junction between each two. A fibre is a
 * bundle of as many chains as its cross-section holds, so none of this depends on its radius.
 */
import { brief, InputError } from "../../input/error.ts";
import type { PurkinjeSettings } from "./settings.ts";

export interface FibreMaterial {
  /** σ*, of cytoplasm and gap junctions in series, in mS/mm. */
  conductivity: number;
  /** g, in mm: half the drop across a gap junction is g times the slope of the voltage. */
  offset: number;
  surfaceToVolume: number;
  capacitance: number;
}

/** The step divides by the gap junctions' share of the resistance, which must be at least this. */
const LEAST_SHARE = 1e-3;

export function materialOf(settings: PurkinjeSettings, surfaceToVolume: number): FibreMaterial {
  const { cellLength, cellRadius, conductivity, gapResistance, capacitance } = settings;
  const fault = (name: string, problem: string) =>
    new InputError(problem, { key: ["purkinje", name] });
  if (conductivity === 0) throw fault("conductivity", "should be above zero.");
  const cytoplasm = cellLength / (conductivity * Math.PI * cellRadius ** 2);
  const share = gapResistance / (gapResistance + cytoplasm);
  if (share < LEAST_SHARE) {
    const least = `${brief(LEAST_SHARE * cytoplasm / (1 - LEAST_SHARE))} kohm`;
    const reason = "since the method divides by the drop across a gap junction";
    throw fault("gapResistance", `should be at least ${least} for these cells, ${reason}.`);
  }
  const offset = share * cellLength / 2;
  return { conductivity: (1 - share) * conductivity, offset, surfaceToVolume, capacitance };
}

/** βCm, in µF/mm³. */
export function capacityOf({ surfaceToVolume, capacitance }: FibreMaterial): number {
  return surfaceToVolume * capacitance;
}
