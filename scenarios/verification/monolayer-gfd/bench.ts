/** The tissue of Zozor et al. (2003), and surfaces to run it on. */
import { scenario } from "rheobase";
import { gridSurface, type Surface, triangulated } from "../bench/surfaces.ts";

export const PULSE = { current: "80 uA/cm2", duration: "2 ms" } as const;

/** A quarter of the paper's sheet, with a quarter of its stimulus. */
export const quarterSheet = scenario({
  physics: "monodomain",
  method: { space: "monolayer", integrator: "euler" },
  mesh: { box: "24 24 mm", spacing: "0.4 mm" },
  tissue: {
    cell: "beeler-reuter-1977",
    factors: { "isi.gs": 0.9 },
    conductivity: { along: "1.25 S/m", across: "0.375 S/m" },
    surfaceToVolume: "240 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{ patch: { centre: "0 0 mm", area: "0.5 mm2" }, ...PULSE }],
  time: { end: "60 ms", step: "0.02 ms" },
});

export const isotropic = quarterSheet.with({ tissue: { conductivity: "1.25 S/m" } });

/** Three sheets that share the z axis, `length` long and `width` wide. */
export function threeSheets(length: number, width: number, along: number, across: number): Surface {
  const places = [0, 1.9, 4.4].map((angle) => (u: number, v: number) => [
    length * u * Math.cos(angle),
    length * u * Math.sin(angle),
    width * v,
  ]);
  const { points, faces } = triangulated(gridSurface(along, across, ...places));
  return { points, faces: faces.map((face, k) => k % 5 ? face : face.toReversed()) };
}
