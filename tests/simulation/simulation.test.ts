import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { RunError, Simulation } from "rheobase";
import { Progress } from "../../src/simulation/progress.ts";
import { cable, close, folderWith, TISSUE, voltageModel } from "../fixtures.ts";

const quiet = { quiet: true };

Deno.test("a script steps, reads probes and adds a stimulus", async () => {
  using sim = await Simulation.open(cable, quiet);
  equal(sim.probe("near").voltage, -85.23);
  while (sim.probe("near").voltage < 0) sim.advance("1 ms");
  equal(sim.time, Math.ceil(sim.probe("near").activationMs));
  sim.stimulate({
    sphere: { centre: "8 mm", radius: "1 mm" },
    current: "60 uA/uF",
    duration: "2 ms",
  });
  const start = sim.time;
  sim.advance("2 ms");
  close(sim.probe("far").activationMs, start + 0.7, 0.3);
  throws(() => sim.probe("fra"), /Did you mean "far"/);
  throws(() => sim.advance(1), /duration should be a time with its unit/);
  throws(() => sim.stimulate({ ...cable.data.stimuli[0], start: "1 ms" }), /in the past/);

  const summary = sim.run();
  throws(() => sim.advance("1 ms"), /has ended/);
  using again = await Simulation.open(sim.scenario, quiet);
  deepEqual(again.run().probes, summary.probes);
  deepEqual(again.scenario, sim.scenario);
});

Deno.test("pauses between steps hardly move the wave", async () => {
  using whole = await Simulation.open(cable, quiet);
  using paused = await Simulation.open(cable, quiet);
  while (paused.time < 15) paused.advance("0.33 ms");
  close(paused.probe("far").activationMs, whole.run().probes.far.activationMs, 1e-3);
});

Deno.test("each beat of a train has its activation and its duration", async () => {
  const stimuli = [{ ...cable.data.stimuli[0], period: "400 ms", count: 2 }];
  const paced = cable.with({ mesh: { spacing: "0.25 mm" }, stimuli, time: { end: "850 ms" } });
  using sim = await Simulation.open(paced, quiet);
  const { beats, apd90Ms } = sim.run().probes.far;
  equal(beats.length, 2);
  close(beats[1].activationMs - beats[0].activationMs, 400, 3);
  // A lone cell that fires at once has 291 ms; and a beat 100 ms after the last one's end is shorter.
  close(apd90Ms, 291, 3);
  ok(beats[1].apd90Ms > 200 && beats[1].apd90Ms < apd90Ms - 20);
});

Deno.test("stimuli by region, by list and by file touch the same nodes as the shape", async () => {
  const nodes = Array.from({ length: 11 }, (_, node) => node),
    pulse = { current: "50 uA/uF", duration: "2 ms" };
  using folder = folderWith({ "end.vtx": `11\nintra\n${nodes.join("\n")}\n` });
  const mesh = { regions: [{ tag: 7, box: { from: "0 mm", to: "1 mm" } }] }, times = [];
  for (
    const where of [{ box: mesh.regions[0].box }, { region: [7] }, { nodes }, {
      nodes: folder.path("end.vtx"),
    }]
  ) {
    using sim = await Simulation.open(
      cable.with({ mesh, stimuli: [{ ...where, ...pulse }] }),
      quiet,
    );
    times.push(sim.run().probes.far.activationMs);
  }
  ok(times[0] > 0);
  deepEqual(times, times.map(() => times[0]));
});

Deno.test("each tissue has its own cells, and elements in none are left out", async () => {
  const regions = [1, 2].map((tag) => ({ tag, box: { from: `${4.5 * tag} mm`, to: "10 mm" } }));
  const tissue = [{ ...TISSUE, region: 0 }, { ...TISSUE, region: [1], cell: "courtemanche-1998" }];
  using sim = await Simulation.open(
    cable.with({ mesh: { regions }, tissue, time: { end: "25 ms" } }),
    quiet,
  );
  deepEqual([sim.probe("near").voltage, sim.probe("far").voltage], [-85.23, -81.18]);
  const { unknowns, activatedFraction, warnings } = sim.run();
  deepEqual([unknowns, activatedFraction], [91, 1]);
  match(warnings[0], /tagged 2 are in no tissue/);
});

Deno.test("a mesh with fewer nodes than ranks runs", async () => {
  const tiny = cable.with({ mesh: { box: "0.1 mm" }, probes: { near: "0 mm", far: "0.1 mm" } });
  for (const mass of ["lumped", "consistent"]) {
    using folder = folderWith();
    using sim = await Simulation.open(tiny.with({ method: { mass }, output: { every: "8 ms" } }), {
      out: folder.path(),
      ...quiet,
    });
    const { unknowns, probes } = sim.run();
    equal(unknowns, 2);
    close(probes.far.activationMs, 0.85, 0.1);
  }
});

for (const diffusion of ["explicit", "implicit"]) {
  Deno.test(`a value that is not finite stops an ${diffusion} run, which keeps its output`, async () => {
    // A root of a negative number, once a stimulus has lifted V above 100 mV.
    using folder = folderWith({ "root.mmt": voltageModel("1e-9 * sqrt(100 - V)") });
    const stimuli = [{ nodes: [70], current: "100 uA/uF", start: "3 ms", duration: "9 ms" }];
    const tissue = { cell: folder.path("root.mmt"), conductivity: "1e-9 S/m" };
    const doomed = cable.with({
      method: { diffusion },
      tissue,
      stimuli,
      output: { every: "1 ms" },
    });
    using sim = await Simulation.open(doomed, { out: folder.path("out"), ...quiet });
    const message =
      /membrane.V of root.mmt became non-finite at node 70, \(7, 0, 0\) mm, at 4.82 ms/;
    throws(() => sim.run(), (error) => error instanceof RunError && message.test(error.message));
    const summary = folder.json("out/summary.json");
    equal(summary.status, "failed");
    match(summary.error, message);
    equal(folder.text("out/fields.xdmf").match(/<Time /g).length, 5);
    ok(folder.text("out/probes.csv").includes("\n4.7,"));
  });
}

Deno.test("progress is a bar on a terminal, and a few plain lines in a log", () => {
  const shown = (terminal) => {
    let text = "", now = 0;
    using progress = new Progress(0, 100, terminal, (part) => text += part, () => now);
    for (let time = 1; time <= 50; time++) {
      now = 1000 * time;
      progress.update(time);
    }
    return text;
  };
  ok(shown(true).endsWith("\r███████████████░░░░░░░░░░░░░░░ 50%  50 of 100 ms, 50 s left\x1b[K"));
  match(shown(false), /^10% {2}10 of 100 ms, 90 s left\n(\d+% [ -~]* left\n){3,4}$/);
});
