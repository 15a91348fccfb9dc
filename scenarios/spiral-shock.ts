/**
 * A shock that ends a spiral. A second stimulus across the tail of a plane wave starts the spiral,
 * and at 140 ms two plates put a field across the sheet. A field alone would reach only the edges:
 * it is the small vessels that make virtual electrodes throughout the tissue.
 *
 * `tips.csv` follows the tip until the shock. With `--set "electrodes[1].voltage=1 V"` the shock
 * is too weak, and the spiral goes on.
 */
import { scenario } from "rheobase";

const VESSELS = 1;
const places = [0.75, 2.25, 3.75, 5.25, 6.75, 8.25, 9.75, 11.25];

export default scenario({
  physics: "bidomain",
  mesh: {
    box: "12 12 mm",
    spacing: "0.125 mm",
    regions: places.flatMap((x) =>
      places.map((y) => ({
        tag: VESSELS,
        sphere: { centre: `${x} ${y} mm` as const, radius: "0.25 mm" as const },
      }))
    ),
  },
  tissue: {
    cell: "luo-rudy-1991",
    // A short action potential lets the spiral fit a small sheet.
    parameters: { "isi.gsi": 0, "ik.gK": 0.705 },
    intracellular: { along: "0.1 S/m", across: "0.04 S/m" },
    extracellular: { along: "0.62 S/m", across: "0.4 S/m" },
    surfaceToVolume: "140 /mm",
    capacitance: "1 uF/cm2",
  },
  bath: { region: VESSELS, conductivity: "0.7 S/m" },
  stimuli: [
    { box: { from: "0 0 mm", to: "12 1 mm" }, current: "50 uA/uF", duration: "2 ms" },
    {
      box: { from: "0 0 mm", to: "6 6.5 mm" },
      current: "50 uA/uF",
      start: "40 ms",
      duration: "2 ms",
    },
  ],
  electrodes: [
    { box: { from: "0 0 mm", to: "0 12 mm" }, voltage: "0 V" },
    {
      box: { from: "12 0 mm", to: "12 12 mm" },
      voltage: "10 V",
      start: "140 ms",
      waveform: [["0 ms", 1], ["5 ms", 0.6], ["5 ms", -0.6], ["9 ms", -0.4]],
    },
  ],
  method: { solveEvery: "0.2 ms" },
  time: { end: "200 ms" },
  reentry: { delay: "2 ms" },
  probes: { centre: "6 6 mm" },
  output: { every: "5 ms" },
}, import.meta.url);
