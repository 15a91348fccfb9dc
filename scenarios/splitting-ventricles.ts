/**
 * Two ventricles that are excited at 669 junctions with the Purkinje network, after Lindner et al.
 * (2023), Int J Numer Meth Biomed Eng, doi:10.1002/cnm.3666. The shape and the junctions are
 * synthetic. With states interpolated, waves travel on a mesh that is far too coarse for them.
 */
import { scenario, type StimulusData } from "rheobase";
import { tissue } from "./splitting-ellipsoid.ts";

const GOLDEN = (Math.sqrt(5) - 1) / 2, LATEST = 27;

/**
 * Junctions spread evenly over an endocardium, from `lowest` up to its equator and within `arc`
 * either side of the negative x axis. The lowest fires first, and the highest last.
 */
function junctions(count: number, centre: number, axes: number[], lowest: number, arc: number) {
  return Array.from({ length: count }, (_, k): StimulusData => {
    const height = k / (count - 1), down = lowest * (1 - height), out = Math.sqrt(1 - down ** 2);
    const angle = arc * (2 * (k * GOLDEN % 1) - 1);
    const [x, y, z] = [
      centre - axes[0] * out * Math.cos(angle),
      axes[1] * out * Math.sin(angle),
      -13.2 - axes[2] * down,
    ].map((value) => Number(value.toFixed(2)));
    return {
      sphere: { centre: `${x} ${y} ${z} mm`, radius: "2 mm" },
      current: "30 uA/cm2",
      start: `${Number((LATEST * height).toFixed(2))} ms`,
      duration: "3 ms",
      rise: "0.25 ms",
      margin: "0.5 mm",
    };
  });
}

export default scenario({
  physics: "monodomain",
  mesh: {
    biventricle: {},
    spacing: "2.5 mm",
    fibreRule: { helix: { endo: "66 deg", epi: "-41 deg" } },
  },
  method: { scheme: "semi-implicit" },
  tissue,
  stimuli: [
    ...junctions(446, 0, [25, 25, 61.8], 0.995, Math.PI),
    ...junctions(223, -19.75, [40.25, 31, 52.8], 0.85, 1.2),
  ],
  activation: { threshold: "-40 mV" },
  time: { end: "160 ms", step: "0.1 ms" },
  probes: { left: "30 0 -5 mm", septum: "-30 0 -5 mm", right: "-61.5 0 -5 mm" },
  output: { every: "5 ms" },
});
