import { deepStrictEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Simulation } from "rheobase";
import { open, organs } from "../../scenarios/verification/torso-multigrid/models.ts";
import { Comm } from "../../src/native/comm.ts";
import { close, folderWith, testWithDevice } from "../fixtures.ts";
import { FORK, small } from "../torso/small.ts";

const run = (physics, to) => physics.advance(to, () => {});

/** Sums that weigh each node by its number, so that they are alike only if the fields are. */
function digest(physics) {
  const parts = [
    { mesh: physics.space.mesh, snapshot: () => physics.snapshot() },
    ...Object.values(physics.parts),
  ];
  return parts.flatMap(({ mesh }, k) =>
    Object.values(parts[k].snapshot()).map((values) =>
      mesh.comm.sum(values.reduce((sum, value, node) => sum + value * Math.cos(mesh.ids[node]), 0))
    )
  ).concat(...physics.logs.electrodes.read());
}

Deno.test("heart, fibres, skin and electrodes are alike on any ranks and with either solver", () => {
  const [alone, ...others] = [
    [{}, Comm.self()],
    [{ mesh: { partition: "ptscotch" }, method: { coupling: "loose" } }, Comm.world()],
    [{ method: { solver: "boomeramg" } }, Comm.world()],
  ].map(([changes, comm]) => {
    using physics = open(small.with({ method: { tolerance: 1e-11 } }), changes, { comm });
    run(physics, 1.5);
    return digest(physics);
  });
  equal(alone.length, 9);
  for (const other of others) alone.forEach((sum, k) => close(other[k], sum, 1e-4, `sum ${k}`));
});

Deno.test("a torso that is restored in mid-shock and mid-step goes on exactly", () => {
  for (const changes of [{}, { electrodes: [] }]) {
    using first = open(small, changes), second = open(small, changes);
    const form = ({ arrays, tables }) =>
      [arrays, ...Object.values(tables).map((t) => t.arrays)].map(Object.keys);
    run(first, 1.52);
    deepStrictEqual(form(first.save()), form(second.save()));
    second.restore(structuredClone(first.save()));
    deepStrictEqual(second.logs?.electrodes.read(), first.logs?.electrodes.read());
    for (const physics of [first, second]) run(physics, 2.5);
    deepStrictEqual(second.save(), first.save());
  }
});

testWithDevice(
  "ventricle, atrium and fibres on a device give the host's wave, and are restored",
  () => {
    const { mesh: { parts }, tissue } = small.data;
    const atrium = { tag: 6, sphere: { centre: "8 0 0 mm", radius: "2 mm" } };
    const isotropic = { intracellular: "7 mS/cm", extracellular: "7 mS/cm" };
    const both = small.with({
      mesh: { parts: [...parts, atrium] },
      tissue: [{ ...tissue, region: 1 }, {
        ...tissue,
        ...isotropic,
        region: 6,
        cell: "courtemanche-1998",
      }],
      method: { kernel: "scalar", tolerance: 1e-11 },
    });
    const onDevice = { method: { device: "cells" } };
    using host = open(both), first = open(both, onDevice), second = open(both, onDevice);
    run(first, 0.8);
    run(second, 0.1);
    second.restore(first.save());
    for (const physics of [host, second]) run(physics, 1.2);
    const wanted = digest(host);
    digest(second).forEach((sum, k) => close(sum, wanted[k], 1e-5, `sum ${k}`));
    // Only a device rounds to singles, so this shows that it stepped both muscle and fibres.
    using mixed = open(both, { method: { device: "cells", precision: "mixed" } });
    run(mixed, 1.2);
    const gaps = digest(mixed).map((sum, k) => Math.abs(sum - wanted[k]));
    for (const voltage of [0, 3]) ok(gaps[voltage] > 1e-7 && gaps[voltage] < 0.1, `${gaps}`);
  },
);

Deno.test("results hold the ECG, the skin, the fibres and each edge of a shock, and rerun", async () => {
  using folder = folderWith();
  const summaries = [];
  for (
    const [source, out] of [[small.with({ output: { probesEvery: "0.05 ms" } }), "a"], [
      folder.path("a/scenario.json"),
      "b",
    ]]
  ) {
    using sim = await Simulation.open(source, { out: folder.path(out), quiet: true });
    summaries.push(sim.run());
  }
  deepStrictEqual(summaries[1].probes, summaries[0].probes);
  ok(summaries[0].probes.wall.activationMs < 1.2);
  equal(summaries[0].solver.type, "multigrid");
  equal(folder.text("b/ecg.csv"), folder.text("a/ecg.csv"));
  match(folder.text("a/ecg.csv"), /^time_ms,I,II,III,aVR/);
  match(folder.text("a/torso/maps.xdmf"), /Triangle[^]*extracellular/);
  match(folder.text("a/purkinje/maps.xdmf"), /Polyline[^]*activation/);
  const [head, ...rows] = folder.text("a/electrodes.csv").trim().split("\n").map((row) =>
    row.split(",")
  );
  equal(head.join(), "time_ms,current0_uA,potential0_mV,current1_uA,potential1_mV");
  const at = (time) => rows.find(([own]) => Number(own) === time).map(Number);
  // No edge is at a multiple of the 0.2 ms between solves. A ramp has its value in mid-step.
  for (
    const [time, held] of [[1.2, 0], [1.25, 1000], [1.7, 1000], [1.75, -950], [1.9, -650], [2, 0]]
  ) {
    close(at(time)[4], held, 1e-3, `the potential at ${time} ms`);
  }
  close(at(1.25)[1], -at(1.25)[3], 1e-3 * at(1.25)[3], "the current into the ground");
});

Deno.test("a current through a floating block meets Ohm's law across the seam", () => {
  const plate = (x, current) => ({ box: { from: `${x} mm`, to: `${x} mm` }, current });
  using physics = open(organs, {
    mesh: {
      spacing: "1 mm",
      parts: [
        { tag: 2, box: { from: "0 0 0 mm", to: "40 24 16 mm" } },
        { tag: 1, box: { from: "8 4 0 mm", to: "10 6 2 mm" } },
      ],
    },
    method: { fineBox: null, tolerance: 1e-10 },
    tissue: { intracellular: "0.2 S/m", extracellular: "0.3 S/m" },
    bath: { region: 2, conductivity: "0.5 S/m" },
    electrodes: [plate(0, "1 mA"), plate(40, "-1 mA")],
  });
  const [into, high, out, low] = physics.logs.electrodes.read();
  deepStrictEqual([into, out], [1000, -1000]);
  close(high - low, 1000 * 40 / (0.5 * 24 * 16), 1e-6);
  close(high + low, 0, 1e-6, "the mean");
  // The skin has fine faces where the fine box reaches it.
  const { comm, corners, owned, points } = physics.parts.torso.mesh;
  let area = 0;
  for (let k = 0; k < corners.length; k += 3) {
    const side = Math.hypot(
      ...[0, 1, 2].map((x) => points[3 * corners[k] + x] - points[3 * corners[k + 2] + x]),
    );
    const other = Math.hypot(
      ...[0, 1, 2].map((x) => points[3 * corners[k] + x] - points[3 * corners[k + 1] + x]),
    );
    if (corners[k] < owned) area += Math.min(side, other) ** 2 / 2;
  }
  close(comm.sum(area), 2 * (40 * 24 + 40 * 16 + 24 * 16), 1e-9, "the skin's area");
});

Deno.test("faults in a body, its electrodes and its fibres are named", async () => {
  const ball = (centre, radius) => ({ sphere: { centre: `${centre} mm`, radius: `${radius} mm` } });
  const parts = (...more) => ({ mesh: { parts: [...small.data.mesh.parts, ...more] } });
  const faults = [
    [{ electrodes: [{ ...ball("0 0 20", 5), current: "1 mA" }] }, /electrodes are unbalanced/],
    [{ electrodes: [{ ...ball("0 0 60", 5), voltage: "0 V" }] }, /electrodes\[0\] touches no node/],
    [
      { electrodes: [{ ...ball("0 0 11", 2), voltage: "0 V" }] },
      /electrodes\[0\] touches the myocardium/,
    ],
    [{ electrodes: [{ nodes: [1], voltage: "0 V" }] }, /nodes is not for voxels/],
    [parts({ tag: 2, ...ball("50 0 0", 6) }), /disconnected from every ground.*\(4[48], /],
    [
      { ...parts({ tag: "air", ...ball("0 0 0", 6), wall: "3 mm" }), electrodes: [] },
      /disconnected from the rest/,
    ],
    [{ method: { fineBox: { to: "12 12 8 mm" } } }, /fineBox should hold the whole heart/],
    [parts({ tag: 1, ...ball("0 0 9", 3) }), /fineBox should hold the whole heart, with bath/],
    [parts({ tag: 2, ...ball("0 0 0", 11) }), /tissue has no voxel of 1 mm/],
    [parts(ball("0 0 0", 1)), /parts\[5\].tag is missing/],
    [parts({ mesh: { box: "2 2 mm", spacing: "1 mm" } }), /parts\[5\].mesh should be a solid/],
    [parts({ tag: 1, ...ball("0 0 0", 2) }), /tissue.fibre is missing/],
    [{ mesh: { spacing: "1 um" } }, /mesh.spacing gives .* nodes/],
    [{ ecg: { electrodes: { RA: "0 0 40 mm" } } }, /RA is outside the body/],
    [{ probes: { wall: "0 0 20 mm" } }, /probes.wall is outside/],
    [{ purkinje: { network: { root: 2 } } }, /terminal far from the muscle: node 0.*\n.*1 of 2/],
    [{ method: { device: "all" } }, /method.device cannot be all .* Use cells/],
    [{ method: { precision: "mixed" } }, /only with method.device/],
    [{ purkinje: { part: 9 } }, /purkinje.part is 9/],
    [
      {
        purkinje: {
          network: [FORK, { points: ["0 0 0 mm", "1 0 0 mm"] }],
          junctions: { far: "free" },
        },
      },
      /piece with no junction/,
    ],
  ];
  for (const [changes, message] of faults) {
    await rejects(Simulation.open(small.with(changes), { quiet: true }), {
      name: "InputError",
      message,
    });
  }
});
