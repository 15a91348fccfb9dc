/** What many tests start from. */
import { ok } from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { exists } from "../src/input/files.ts";
import { Comm } from "../src/native/comm.ts";
import { launchedAsRank } from "../src/native/runtime.ts";
import { scenario } from "rheobase";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DATA = join(ROOT, "../shared/data");

/** Declares a test, which says why it is skipped if there is a `reason`. */
function testUnless(reason, name, fn) {
  Deno.test({ name: reason ? `${name} (SKIPPED: ${reason})` : name, ignore: !!reason, fn });
}

const notLong = !Deno.env.has("RHEOBASE_LONG_TESTS") && "it is for scripts/test --long";
const noData = !exists(DATA) && "there is no ../shared/data";
const dataPath = (path) => join(DATA, path);

/** A test that takes ten seconds or more, and cannot be made shorter. `lack` also skips it. */
export function longTest(name, fn, lack) {
  testUnless(notLong || lack, name, fn);
}

/** A test on public files, which gets the way to them. */
export function testWithData(name, body) {
  testUnless(noData, name, () => body(dataPath));
}

export function longTestWithData(name, body) {
  testUnless(notLong || noData, name, () => body(dataPath));
}

/** A test on a real OpenCL device, such as PoCL's. */
export function testWithDevice(name, fn) {
  const absent = !exists("/etc/OpenCL/vendors") || !exists("/usr/include/CL/cl.h");
  testUnless(absent && "OpenCL is missing", name, fn);
}

export function close(actual, expected, tolerance, what = "value") {
  const message = `${what} is ${actual}, expected ${expected} ± ${tolerance}`;
  ok(typeof actual === "number" && Math.abs(actual - expected) <= tolerance, message);
}

/** A temporary folder with `files` in it, the same on all ranks. */
export function folderWith(files = {}) {
  const onRoot = (work) => launchedAsRank() ? Comm.world().onRoot(work) : work();
  const root = onRoot(() => Deno.makeTempDirSync());
  const path = (name = "") => join(root, name);
  onRoot(() => {
    for (const [name, content] of Object.entries(files)) {
      Deno.mkdirSync(dirname(path(name)), { recursive: true });
      if (typeof content === "string") Deno.writeTextFileSync(path(name), content);
      else Deno.writeFileSync(path(name), content);
    }
  });
  return {
    path,
    text: (name) => Deno.readTextFileSync(path(name)),
    json: (name) => JSON.parse(Deno.readTextFileSync(path(name))),
    [Symbol.dispose]() {
      if (launchedAsRank()) Comm.world().sum(0);
      onRoot(() => Deno.removeSync(root, { recursive: true }));
    },
  };
}

/** Runs a program, and gives its exit status and output. */
export function execute(command, args, options = {}) {
  const { code, stdout, stderr } = new Deno.Command(command, { args, ...options }).outputSync();
  return {
    code,
    stdout: new TextDecoder().decode(stdout),
    stderr: new TextDecoder().decode(stderr),
  };
}

export function rheobase(args, options = {}) {
  return execute(join(ROOT, "scripts/rheobase"), args, options);
}

/** The JSON that a Python program prints. It has meshio, h5py and Myokit. */
export function python(program, ...args) {
  const interpreter = Deno.env.get("RHEOBASE_PYTHON");
  ok(interpreter, "RHEOBASE_PYTHON is not set. Run the tests through scripts/test.");
  const { code, stdout, stderr } = execute(interpreter, ["-c", program, ...args], {
    env: { LD_PRELOAD: "" },
  });
  ok(code === 0, stderr);
  return JSON.parse(stdout);
}

/** What parts of a simulation are set up with, on all ranks. */
export function testContext() {
  const warnings = [];
  return {
    comm: Comm.world(),
    threads: 1,
    path: (p) => p,
    warn: (m) => warnings.push(m),
    warnings,
  };
}

/** With σ/(χ Cm) = 0.1 mm²/ms. */
export const TISSUE = {
  cell: "tentusscher-2006-epi",
  conductivity: "0.14 S/m",
  surfaceToVolume: "140 /mm",
  capacitance: "1 uF/cm2",
};

/** A wave that passes `near` after 5 ms and `far` after 13. */
export const cable = scenario({
  physics: "monodomain",
  mesh: { box: "10 mm", spacing: "0.1 mm" },
  tissue: TISSUE,
  stimuli: [{ box: { from: "0 mm", to: "1 mm" }, current: "50 uA/uF", duration: "2 ms" }],
  time: { end: "16 ms" },
  probes: { near: "3 mm", far: "8 mm" },
});

/** A `.mmt` model with only a voltage, whose rate is `rate`. */
export function voltageModel(rate, initial = -80) {
  return `[[model]]
membrane.V = ${initial}

[engine]
time = 0 bind time

[membrane]
dot(V) = ${rate}
    label membrane_potential
`;
}

/** The files of an openCARP mesh, from points in mm and rows such as `["Tr", 0, 1, 2, tag]`. */
export function openCarpFiles(name, points, elements, fibres) {
  const lines = (head, rows) => [head, ...rows.map((row) => row.join(" ")), ""].join("\n");
  return {
    [`${name}.pts`]: lines(points.length, points.map((point) => point.map((x) => 1000 * x))),
    [`${name}.elem`]: lines(elements.length, elements),
    ...fibres && { [`${name}.lon`]: lines(fibres[0].length / 3, fibres) },
  };
}

/** Points and triangles of a grid of `nx` by `ny` cells, with node (i, j) at `place(i, j)`. */
export function triangleGrid(nx, ny, place, tagOf = () => 0) {
  const points = [], elements = [];
  for (let j = 0; j <= ny; j++) {
    for (let i = 0; i <= nx; i++) {
      const a = points.push(place(i, j)) - 1, b = a + nx + 1, tag = tagOf(i, j);
      if (i < nx && j < ny) elements.push(["Tr", a, a + 1, b + 1, tag], ["Tr", a, b + 1, b, tag]);
    }
  }
  return [points, elements];
}
