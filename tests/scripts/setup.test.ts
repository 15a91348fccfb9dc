import { equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { exists } from "../../src/input/files.ts";
import { execute, folderWith, ROOT } from "../fixtures.ts";

/** Calls a function of the set-up script on a machine whose only program is a mock apt-get. */
function onBareMachine(call, env) {
  using folder = folderWith({ "bin/apt-get": '#!/bin/sh\necho "$@" >> "$LOG"\n' });
  Deno.chmodSync(folder.path("bin/apt-get"), 0o755);
  const script = `source "$1"; PATH=$BIN; ${call}`;
  const result = execute("/bin/bash", ["-c", script, "bash", join(ROOT, "scripts/setup")], {
    clearEnv: true,
    env: { PATH: "/usr/bin:/bin", BIN: folder.path("bin"), LOG: folder.path("log"), ...env },
  });
  return { ...result, installed: exists(folder.path("log")) };
}

Deno.test("beside a site's PETSc nothing is installed, and what is missing is named", () => {
  const { code, stderr, installed } = onBareMachine("need_compiler", { PETSC_DIR: "/site/petsc" });
  equal(code, 1);
  ok(!installed);
  match(stderr, /missing: a C compiler; this machine has its own PETSc/);
});

Deno.test("without a way to install PETSc, the packages are named", () => {
  const { code, stderr } = onBareMachine("PATH=/nowhere; need_petsc", {});
  equal(code, 1);
  match(stderr, /missing: PETSc[^]*apt-get install libpetsc-real-dev/);
});
