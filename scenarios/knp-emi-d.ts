/**
 * After Model D of Benedusi et al. (2024): three neurons are fired at one end, among four
 * astrocytes. The cells are generated stand-ins for their imaged ones, with far thicker processes.
 */
import { type Lengths, scenario } from "rheobase";
import { SOLUTIONS } from "./knp-emi-a.ts";

/** A soma with straight processes. */
function cell(tag: number, radius: number, from: Lengths, ...tips: Lengths[]) {
  const processes = tips.map((to) => ({ from, to, radius: "4 um" }) as const);
  return { tag, branches: [{ from, radius: `${radius} um` } as const, ...processes] };
}

export default scenario({
  physics: "knp-emi",
  mesh: {
    box: "100 100 80 um",
    spacing: "4 um",
    inclusions: [
      cell(1, 10, "36 16 40 um", "0 12 44 um", "100 16 40 um"),
      cell(2, 10, "56 50 40 um", "0 50 36 um", "100 44 28 um", "100 58 52 um"),
      cell(3, 10, "32 84 40 um", "0 88 40 um", "100 84 36 um"),
      cell(4, 6, "28 33 14 um", "10 30 10 um", "44 38 8 um"),
      cell(5, 6, "72 30 66 um", "54 28 70 um", "90 34 72 um"),
      cell(6, 6, "26 67 66 um", "10 70 70 um", "42 64 72 um"),
      cell(7, 6, "72 68 14 um", "56 72 10 um", "90 70 8 um"),
    ],
  },
  ...SOLUTIONS,
  extracellular: { region: 0 },
  cells: [
    { region: [1, 2, 3], cell: "hodgkin-huxley-ions" },
    { region: [4, 5, 6, 7], cell: "kir-pump" },
  ],
  synapses: [{
    region: [1, 2, 3],
    box: { from: "0 um", to: "10 um" },
    species: "Na",
    conductance: "400 S/m2",
    decay: "2 ms",
    period: "10 ms",
  }],
  time: { end: "2 ms", step: "0.025 ms" },
  probes: { soma: "36 16 50 um", tip: "96 16 44 um", astrocyte: "28 33 20 um" },
  output: { every: "0.5 ms" },
});
