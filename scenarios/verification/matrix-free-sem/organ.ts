/** Check 6: an ellipsoid with two cell models, an insulating ring and a bundle that crosses it. */
import { Simulation } from "rheobase";
import { atLeast, atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import chambers from "../../spectral-chambers.ts";

async function probesOf(scenario: typeof chambers) {
  using sim = await Simulation.open(scenario, { quiet: true });
  return sim.run().probes;
}

export async function* ringAndBundle(): AsyncGenerator<CheckResult> {
  const { atrium, bundle, apex } = await probesOf(chambers);
  const times = [atrium, bundle, apex].map(({ activationMs }) => activationMs ?? NaN);
  const gap = Math.min(times[1] - times[0], times[2] - times[1]);
  yield atLeast(6, "least delay from atrium to bundle to apex (ms)", gap, 0.5);
  const { mesh, tissue } = chambers.data as unknown as {
    mesh: { regions: never[] };
    tissue: never[];
  };
  const cut = await probesOf(
    chambers.with({ mesh: { regions: mesh.regions.slice(0, -1) }, tissue: tissue.slice(0, -1) }),
  );
  yield atLeast(6, "without the bundle, the atrium's peak (mV)", cut.atrium.peakMv, -20);
  yield atMost(6, "without the bundle, the apex's peak (mV)", cut.apex.peakMv, -80);
}
