/** The manufactured fields, and what they leave over in the equations. `decay` is e^−t. */
import type { Vector } from "../../../src/scenario/quantities.ts";

export const VALENCES = [1, 1, -1];
/** By region and species, a and b in c = a + b sin 2πx sin 2πy e^−t. */
const AMOUNTS = [[[1, 0.6], [1, 0.2], [2, 0.8]], [[0.7, 0.3], [0.3, 0.3], [1, 0.6]]];
const POTENTIAL = 3, WAVE = 2 * Math.PI;

interface Local {
  value: number;
  rate: number;
  gradient: number[];
  laplacian: number;
}

export class ExactSolution {
  /** cos 2πx cos 2πy is zero on the membrane, so `tilt` times (1 + xy) e^−t is added in the cell. */
  constructor(private readonly tilt: number) {}

  /** A species, or the potential. Region 1 is the cell. */
  field(field: number, [x, y]: Vector, region: number, decay: number): Local {
    const [sx, sy, cx, cy] = [
      Math.sin(WAVE * x),
      Math.sin(WAVE * y),
      Math.cos(WAVE * x),
      Math.cos(WAVE * y),
    ];
    if (field < POTENTIAL) {
      const [mean, swing] = AMOUNTS[region][field], size = swing * decay, wave = size * sx * sy;
      const gradient = [WAVE * size * cx * sy, WAVE * size * sx * cy];
      return { value: mean + wave, rate: -wave, gradient, laplacian: -2 * WAVE ** 2 * wave };
    }
    const size = 1 + region * decay, tilt = region * this.tilt * decay;
    return {
      value: size * cx * cy + tilt * (1 + x * y),
      rate: -region * decay * cx * cy - tilt * (1 + x * y),
      gradient: [-WAVE * size * sx * cy + tilt * y, -WAVE * size * cx * sy + tilt * x],
      laplacian: -2 * WAVE ** 2 * size * cx * cy,
    };
  }

  /** ∂c/∂t + ∇·J. */
  inBulk(species: number, at: Vector, region: number, decay: number): number {
    const [c, phi] = [species, POTENTIAL].map((field) => this.field(field, at, region, decay));
    const across = c.gradient[0] * phi.gradient[0] + c.gradient[1] * phi.gradient[1];
    return c.rate - c.laplacian - VALENCES[species] * (across + c.value * phi.laplacian);
  }

  /** What the membrane takes out of a region, less what J brings to it. */
  onMembrane(species: number, at: Vector, region: number, decay: number): number {
    const own = [0, 1, 2, POTENTIAL].map((field) => this.field(field, at, region, decay));
    const [outer, inner] = [0, 1].map((side) => this.field(POTENTIAL, at, side, decay));
    const c = own[species], valence = VALENCES[species];
    const share = c.value / (own[0].value + own[1].value + own[2].value);
    const current = inner.value - outer.value + share * (inner.rate - outer.rate);
    const axis = Math.abs(at[0] - 0.5) > Math.abs(at[1] - 0.5) ? 0 : 1;
    const flux = -c.gradient[axis] - valence * c.value * own[POTENTIAL].gradient[axis];
    return (region ? 1 : -1) * (current / valence - Math.sign(at[axis] - 0.5) * flux);
  }
}
