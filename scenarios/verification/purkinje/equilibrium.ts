/** ∂V/∂t = V″ + pV, with growth between x = ±1 that just balances the decay beyond. */
import type { Lengths } from "rheobase";
import type { Vector } from "../../../src/scenario/quantities.ts";
import { heldEnds, impose, open, type Profile, relativeError, UNIT_FIBRE } from "./bench.ts";
import { bisect } from "./pulse.ts";

export interface Equilibrium {
  /** How many outer branches leave each end of the middle. */
  branches: 1 | 2;
  /** The distance from the centre to a held end. */
  reach: number;
  q: number;
}

/** The k of k tan k = m q / tanh(q (L − 1)). */
export function wavenumberOf({ branches, reach, q }: Equilibrium): number {
  return bisect((k) => k * Math.tan(k) - branches * q / Math.tanh(q * (reach - 1)), 0, 1.5);
}

function profileOf(shape: Equilibrium): Profile {
  const { reach, q } = shape,
    k = wavenumberOf(shape),
    size = Math.cos(k) / Math.sinh(q * (reach - 1));
  const along = ([x, y]: Vector): number =>
    Math.abs(x) <= 1 && y === 0 ? x : Math.sign(x) * (1 + Math.hypot(Math.abs(x) - 1, y));
  return (at, towards) => {
    const x = along(at), next = along(towards), way = Math.sign(next - x);
    if (Math.abs(x + next) < 2) {
      return { u: Math.cos(k * x), slope: -way * k * Math.sin(k * x), state: k * k };
    }
    const left = q * (reach - Math.abs(x)),
      slope = -way * Math.sign(x) * size * q * Math.cosh(left);
    return { u: size * Math.sinh(left), slope, state: -q * q };
  };
}

/** The relative L2 error at t = 1, from the exact start. */
export function equilibriumError(shape: Equilibrium, spacing: number): number {
  const outer = shape.reach - 1, profile = profileOf(shape);
  const headings = shape.branches === 1 ? [[1, 0]] : [[0.8, 0.6], [0.8, -0.6]];
  const ends = [-1, 1].flatMap((side) =>
    headings.map(([x, y]): Lengths => `${side * (1 + outer * x)} ${outer * y} mm`)
  );
  const edges = [[0, 1], ...ends.map((_, end) => [Math.floor(end / shape.branches), end + 2])];
  const network = { points: ["-1 mm" as const, "1 mm" as const, ...ends], edges };
  const fibres = { ...UNIT_FIBRE, network, cell: "linear.mmt", spacing: `${spacing} mm` as const };
  using physics = open(fibres, 0.001, { outlets: heldEnds });
  impose(physics, profile);
  physics.advance(1, () => {});
  return relativeError(physics, profile);
}
