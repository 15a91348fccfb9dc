/** The examples of Bendahmane et al. (2010). Their v is (V + 80 mV)/100 mV. */
import { scenario } from "rheobase";
import { cellAverages } from "../../../src/spaces/finite-volume/averages.ts";
import type { CellMesh } from "../../../src/spaces/finite-volume/cells.ts";
import { millivolts } from "../bench/values.ts";
import type { Watched } from "../bench/watched.ts";

export const cellsOf = ({ physics }: Watched): CellMesh => physics.space.mesh as CellMesh;

/** Starts a run from the cell averages of v. */
export function begin(
  run: Watched,
  v: (x: number, y: number, z: number) => number,
  points?: number,
): void {
  run.physics.voltage.set(cellAverages(cellsOf(run), v, points).map(millivolts));
}

export function runTo(run: Watched, end: number): void {
  run.physics.advance(end, () => {});
}

/** Example 2, with its unit of length as 10 mm. A conductivity in S/m is a diffusivity in mm²/ms. */
export const example2 = scenario({
  physics: "monodomain",
  method: { space: "finite-volume" },
  mesh: { box: "6.25 6.25 6.25 mm", spacing: "0.15625 mm" },
  tissue: {
    cell: "fitzhugh-nagumo",
    parameters: {
      "cell.tau": 0.01,
      "cell.a": 0.25,
      "cell.epsilon": 0.0016875,
      "cell.gamma": 1 / 0.16875,
    },
    conductivity: "1 S/m",
    surfaceToVolume: "100 /mm",
    capacitance: "1 uF/cm2",
  },
  activation: { threshold: "-30 mV" },
  time: { end: "3 ms", step: "0.004 ms" },
});

export const ballAtOrigin = (x: number, y: number, z: number): number =>
  1 / (1 + Math.exp(5 * (Math.sqrt(x * x + y * y + z * z) - 1)));

/** Example 3. Its times are the paper's η, times Rₘ cₘ = 2.5 ms. */
export const example3 = scenario({
  physics: "bidomain",
  method: { space: "finite-volume" },
  mesh: { box: "10 10 mm", spacing: "0.3125 mm" },
  tissue: {
    cell: "mitchell-schaeffer-2003",
    parameters: {
      "cell.tau_in": 0.011,
      "cell.tau_out": 0.3,
      "cell.tau_open": 2.5,
      "cell.tau_close": 32.5,
      "cell.u_gate": 0.15,
    },
    intracellular: { along: "0.3 S/m", across: "0.031525 S/m" },
    extracellular: { along: "0.2 S/m", across: "0.13514 S/m" },
    surfaceToVolume: "10 /mm",
    capacitance: "1 uF/cm2",
  },
  activation: { threshold: "-30 mV" },
  time: { end: "3 ms", step: "0.01 ms" },
});

export const smoothBump = (x: number, y: number): number => Math.exp(-(x * x + y * y) / 2);
