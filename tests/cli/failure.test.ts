import { equal, match } from "node:assert/strict";
import { cable, folderWith, rheobase } from "../fixtures.ts";

const YAML = `physics: monodomain
mesh: { box: 10 mm, spacing: 0.1 mm }
tissue: { cell: tentusscher-2006-epi, conductivity: 0.14 S/m, surfaceToVolume: 140 /mm, capacitance: 1 uF/cm2 }
time: { end: 1 ms }
stimuli:
  - { box: { from: 20 mm, to: 21 mm }, current: 50 uA/uF, duration: 1 ms }
`;

const LONE_FAILURE = `
import { Simulation } from "rheobase";
using sim = await Simulation.open(${JSON.stringify(cable)});
if (sim.rank === 1) throw new Error("Only here.");
sim.advance("5 ms");
`;

function failure(files, args, status) {
  using folder = folderWith(files);
  const { code, stdout, stderr } = rheobase(args, { cwd: folder.path() });
  equal(code, status, stderr);
  equal(stdout, "");
  return stderr.replace(/^rheobase: compiling.*\n/gm, "");
}

for (const ranks of ["1", "3"]) {
  Deno.test(`bad input on ${ranks} ranks gives one message with its line, and status 2`, () => {
    const run = (text) => failure({ "a.yaml": text }, ["run", "a.yaml", "--ranks", ranks], 2);
    match(run(YAML), /^a.yaml:6: stimuli\[0\] touches no node.\n( {2}.*\n){2}$/);
    match(run(YAML.replace("time", "tiem")), /^a.yaml:4: tiem is not a known key.*\n$/);
  });

  Deno.test(`a solver that does not converge on ${ranks} ranks gives one message, and status 1`, () => {
    const files = { "a.json": JSON.stringify(cable.with({ method: { mass: "consistent" } })) };
    const message = failure(
      files,
      ["run", "a.json", "--ranks", ranks, "--", "-ksp_max_it", "1"],
      1,
    );
    match(message, /^The linear solver did not converge: DIVERGED_ITS.*\n$/);
  });
}

Deno.test("an error on one rank ends the others", () => {
  const message = failure({ "a.ts": LONE_FAILURE }, ["run", "a.ts", "--ranks", "3"], 1);
  equal(message.match(/Error: Only here/g).length, 1);
});

Deno.test("a mistake on the command line gives status 2", () => {
  match(failure({}, ["run", "none.yaml"], 2), /none.yaml: no such file/);
  match(failure({}, ["run", "a.yaml", "--ranks", "0"], 2), /whole number above zero/);
  match(failure({}, ["rnu"], 2), /Did you mean run/);
  match(failure({}, ["verify", "niederer"], 2), /Did you mean "niederer-benchmark"/);
});
