import { rejects } from "node:assert/strict";
import { Simulation } from "rheobase";
import { cable, folderWith, openCarpFiles, TISSUE, triangleGrid } from "../fixtures.ts";

const pulse = { current: "50 uA/uF", duration: "1 ms" };
const anisotropic = { conductivity: { along: "0.2 S/m", across: "0.1 S/m" } };

const FAULTS = [
  [{ tisue: {} }, /^tisue is not a known key. Did you mean "tissue"\?/],
  [{ physics: "monodomian" }, /^physics cannot be .*Did you mean "monodomain"/],
  [{ method: { space: "p2" } }, /^method.space cannot be "p2". Did you mean "p1"/],
  [{ tissue: { fiber: [1, 0, 0] } }, /^tissue.fiber is not a known key. Did you mean "fibre"/],
  [
    { tissue: { conductivity: { along: "1 S/m", acros: "1 S/m" } } },
    /conductivity.acros .*"across"/,
  ],
  [
    { tissue: { conductivity: 0.1 } },
    /^tissue.conductivity should be a conductivity with its unit/,
  ],
  [{ tissue: { cell: "courtemanch" } }, /^tissue.cell .*Did you mean "courtemanche-1998"/],
  [{ tissue: { region: 3 } }, /^tissue.region has the tag 3, which no element has. Did you mean 0/],
  [{ tissue: [TISSUE, TISSUE] }, /^tissue\[1\] needs a region/],
  [{ tissue: { intracellular: "1 S/m" } }, /^tissue needs both intracellular and extracellular/],
  [{ time: { end: 10 } }, /^time.end should be a time with its unit.*no unit/],
  [{ time: { end: "10 mm" } }, /^time.end .*wrong dimension/],
  [{ time: null }, /^time is missing/],
  [{ mesh: { box: "100 m" } }, /^mesh.box makes the mesh 100 m wide/],
  [{ mesh: { box: "1 1 1 m", spacing: "1 um" } }, /^mesh.spacing gives .* elements/],
  [
    { stimuli: [{ box: { from: "20 mm", to: "21 mm" }, ...pulse }] },
    /^stimuli\[0\] touches no node[^]*mesh spans/,
  ],
  [{ stimuli: [{ sphere: { centre: "5.05 mm", radius: "10 um" }, ...pulse }] }, /between nodes/],
  [{ stimuli: [{ nodes: [101], ...pulse }] }, /^stimuli\[0\].nodes has node 101/],
  [{ stimuli: [{ region: 2, ...pulse }] }, /^stimuli\[0\].region has the tag 2/],
  [{ stimuli: [pulse] }, /^stimuli\[0\] needs exactly one of box, sphere, region, nodes/],
  [{ probes: { far: "11 mm" } }, /^probes.far is outside the mesh/],
  [{ probes: { far: "5 1 mm" } }, /^probes.far is outside the mesh/],
  [
    { method: { mass: "consistent", diffusion: "explicit" } },
    /^method.diffusion cannot be explicit/,
  ],
  [{ method: { mass: "blended", diffusion: "locally-implicit" } }, /^method.diffusion cannot be/],
];

for (const [changes, message] of FAULTS) {
  Deno.test(`a scenario with ${JSON.stringify(changes).slice(0, 70)} is refused`, async () => {
    await rejects(Simulation.open(cable.with(changes), { quiet: true }), {
      name: "InputError",
      message,
    });
  });
}

Deno.test("a mesh file that cannot give a sound answer is refused", async () => {
  const [points, elements] = triangleGrid(10, 1, (i, j) => [i, j, 0]);
  using folder = folderWith({
    ...openCarpFiles("bare", points, elements),
    ...openCarpFiles("bath", points, elements, elements.map((_, e) => [Number(e !== 7), 0, 0])),
    ...openCarpFiles("flat", points, [...elements, ["Tr", 0, 1, 2]]),
  });
  const faults = [
    ["bare", { unit: "mm" }, {}, /^mesh.unit makes the mesh 10 m wide/],
    ["bare", {}, anisotropic, /^tissue.fibre is missing, and the mesh has no fibre directions/],
    ["bath", {}, anisotropic, /^tissue.fibre is missing, and element 7, with tag 0, has no fibre/],
    ["flat", {}, {}, /^mesh has an element with no area: element 20/],
    ["none", {}, {}, /none: no such file/],
  ];
  for (const [name, mesh, tissue, message] of faults) {
    const faulty = cable.with({
      mesh: { box: null, spacing: null, file: folder.path(name), ...mesh },
      tissue,
    });
    await rejects(Simulation.open(faulty, { quiet: true }), { name: "InputError", message });
  }
});
