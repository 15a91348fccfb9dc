import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { dirname } from "node:path";
import { instructionSets } from "../../src/native/compiler.ts";
import { cable, execute, folderWith, longTest, rheobase } from "../fixtures.ts";

const scenario = JSON.stringify(
  cable.with({ tissue: { cell: "mitchell-schaeffer-2003" }, time: { end: "1 ms" } }).data,
);

/** A cache with nothing built in it. Deno and its modules are the usual ones. */
function coldCache(folder) {
  const path = `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`;

  return { RHEOBASE_CACHE: folder.path("cache"), PATH: path };
}

const builtIn = (folder) =>
  [...Deno.readDirSync(folder.path("cache/built"))].map(({ name }) => name).sort();

longTest("after build, a run needs no compiler, network or home, on any kind of processor", () => {
  const refusing = "#!/bin/sh\necho a compiler was called >&2; exit 1\n";
  using folder = folderWith({
    "run.json": scenario,
    "bin/cc": refusing,
    "bin/gcc": refusing,
    "bin/mpicc": refusing,
  });
  execute("chmod", ["-R", "+x", folder.path("bin")]);
  const cache = coldCache(folder);
  equal(rheobase(["build", folder.path("run.json")], { env: cache }).code, 0);
  const built = builtIn(folder);
  if (Deno.build.arch === "x86_64") {
    equal(built.filter((name) => name.endsWith("cell-vector.so")).length, 3);
  }
  for (const set of instructionSets()) {
    const env = {
      ...cache,
      PATH: `${folder.path("bin")}:${cache.PATH}`,
      CC: "false",
      HOME: "/proc/no-home",
      RHEOBASE_OFFLINE: "1",
      RHEOBASE_ISA: set,
    };
    const { code, stderr } = rheobase([
      "run",
      folder.path("run.json"),
      "--out",
      folder.path(set),
      "--ranks",
      "2",
    ], { env });
    equal(code, 0, stderr);
    equal(folder.json(`${set}/summary.json`).versions.instructionSet, set);
  }
  deepStrictEqual(builtIn(folder), built);
});

longTest("16 ranks that start on a cold cache compile each library once", () => {
  using folder = folderWith({ "run.json": scenario });
  const env = {
    ...coldCache(folder),
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    OMPI_MCA_mpi_yield_when_idle: "1",
    OMPI_MCA_pml: "ob1",
  };
  const run = ["scripts/rheobase", "run", folder.path("run.json"), "--out", folder.path("out")];
  const { code, stderr } = execute("mpiexec", ["--oversubscribe", "-n", "16", ...run], { env });
  equal(code, 0, stderr);
  equal(folder.json("out/summary.json").ranks, 16);
  const libraries = builtIn(folder).filter((name) => name.endsWith(".so"));
  ok(libraries.length >= 4);
  equal(stderr.match(/rheobase: compiling/g).length, libraries.length);
});
