/** Bidomain scenarios that several tests start from. */
import { Simulation } from "rheobase";
import { cable } from "../fixtures.ts";

export const domains = (inside, outside) => ({
  conductivity: null,
  intracellular: inside,
  extracellular: outside,
});
export const tensor = (along, across) => ({ along: `${along} S/m`, across: `${across} S/m` });
export const box = (from, to) => ({ from: `${from} mm`, to: `${to} mm` });
export const bar = cable.with({ physics: "bidomain", tissue: domains("0.17 S/m", "0.62 S/m") });

export async function run(scenario, options = {}) {
  using sim = await Simulation.open(scenario, { quiet: true, ...options });
  return { ...sim.run(), scenario: sim.scenario };
}

export const sheet = bar.with({
  mesh: { box: "6 3 mm", spacing: "0.1 mm" },
  tissue: { fibre: [2, 1] },
  stimuli: [{ ...cable.data.stimuli[0], box: box("0 0", "1 1") }],
  time: { end: "17 ms" },
  probes: { near: "0 3 mm", far: "6 3 mm" },
});

export const bathed = sheet.with({
  mesh: { box: "6 4 mm", regions: [{ tag: 1, box: box("0 3", "6 4") }] },
  tissue: domains(tensor(0.17, 0.019), tensor(0.62, 0.24)),
  bath: { region: 1, conductivity: "1 S/m" },
});
