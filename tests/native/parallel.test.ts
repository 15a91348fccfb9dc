import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { InputError, RunError } from "rheobase";
import { Comm } from "../../src/native/comm.ts";
import { Halo } from "../../src/native/halo.ts";
import { Hdf5Writer } from "../../src/native/hdf5.ts";
import { Matrix } from "../../src/native/matrix.ts";
import { machineMemoryMb, spareMemoryMb } from "../../src/native/memory.ts";
import { evenOffsets, RemoteRows } from "../../src/native/route.ts";
import { close } from "../fixtures.ts";

const comm = Comm.world(), { rank, size } = comm;

/** The rows 3 xᵢ − xᵢ₋₁ − xᵢ₊₁ on a ring with `n` points for each rank. */
function ringRows(n) {
  const ranks = Int32Array.of((rank + size - 1) % size, (rank + 1) % size);
  using halo = new Halo(comm, n, { ranks, indices: Int32Array.of(n - 1, 0) });
  const [before, after] = size > 1 ? [n, n + 1] : [n - 1, 0], numbers = halo.numbering();
  const rows = Array.from(
    { length: n },
    (_, i) => [i, i ? i - 1 : before, i < n - 1 ? i + 1 : after],
  );
  const starts = Int32Array.from({ length: n + 1 }, (_, i) => 3 * i);
  return {
    layout: { comm, owned: n, numbering: () => numbers },
    pattern: { starts, columns: Int32Array.from(rows.flat()) },
    values: (middle, side = -1) => Float64Array.from(rows.flatMap(() => [middle, side, side])),
  };
}

function ring(n, middle = 3) {
  const { layout, pattern, values } = ringRows(n);
  return new Matrix(layout, pattern, values(middle));
}

/** Solves for the ring's longest wave, checks it against `eigenvalue`, and gives the iterations. */
function solveMode(solver, n, eigenvalue, x = new Float64Array(n)) {
  const angle = 2 * Math.PI / (n * size), b = x.map((_, i) => Math.cos(angle * (rank * n + i)));
  const iterations = solver.solve(b, x);
  x.forEach((value, i) => close(value * eigenvalue(Math.cos(angle)), b[i], 1e-9));
  return iterations;
}

Deno.test("an error on one rank becomes the same error on all", () => {
  const fault = () => {
    if (rank === size - 1) throw new InputError("is wrong.", { file: "a.pts", line: 3 });
  };
  throws(() => comm.agree(fault), { name: "InputError", message: "a.pts:3: is wrong." });
});

Deno.test("any rank reads any row of a distributed table", () => {
  const offsets = evenOffsets(10, size), first = offsets[rank];
  const squares = Int32Array.from(
    { length: offsets[rank + 1] - first },
    (_, i) => (first + i) ** 2,
  );
  const wanted = Int32Array.of(9, rank, 5, 9);
  deepEqual([...new RemoteRows(comm, offsets, wanted).read(squares)], [81, rank ** 2, 25, 81]);
});

for (const preconditioner of ["jacobi", "block-icc", "boomeramg"]) {
  Deno.test(`CG with ${preconditioner} divides a Fourier mode by its eigenvalue`, () => {
    using matrix = ring(40);
    using solver = matrix.solver({ method: "cg", preconditioner, relative: 1e-12, absolute: 0 });
    solveMode(solver, 40, (cosine) => 3 - 2 * cosine);
    equal(solver.method, "cg");
  });
}

const TIGHT = { method: "gmres", relative: 1e-12, absolute: 0 };
const FACTORED = { preconditioner: "lu", defaults: { pc_factor_mat_solver_type: "mumps" } };

Deno.test("a direct solver follows values that are updated in place", () => {
  const { pattern, values } = ringRows(10);
  using matrix = ring(10);
  using solver = matrix.solver({ ...TIGHT, ...FACTORED, method: "preonly" });
  solveMode(solver, 10, (cosine) => 3 - 2 * cosine);
  matrix.updater(pattern)(values(7, -2));
  solveMode(solver, 10, (cosine) => 7 - 4 * cosine);
});

Deno.test("a singular matrix is solved with its null space and another's factors", () => {
  using matrix = ring(10, 2), approximation = ring(10, 2.001);
  matrix.setNullSpace(new Float64Array(10).fill(1));
  using solver = matrix.solver({ ...TIGHT, ...FACTORED, approximation });
  equal(solveMode(solver, 10, (cosine) => 2 - 2 * cosine), 1);
});

Deno.test("fields are split with their own defaults, and a good guess still takes a step", () => {
  const fields = Int32Array.from({ length: 10 }, (_, i) => i % 2), x = new Float64Array(10);
  const split = (type) => ({
    ...TIGHT,
    preconditioner: "fieldsplit",
    fields,
    defaults: { fieldsplit_0_pc_type: "jacobi", fieldsplit_1_pc_type: type },
  });
  using matrix = ring(10);
  throws(() => matrix.solver(split("guess")), /guess/);
  using solver = matrix.solver(split("jacobi"));
  using eager = matrix.solver({ ...split("jacobi"), relative: 1e-6, fewest: 1 });
  solveMode(solver, 10, (cosine) => 3 - 2 * cosine, x);
  x[0] += 1e-10;
  equal(solveMode(eager, 10, (cosine) => 3 - 2 * cosine, x), 1);
});

Deno.test("PETSc's and HDF5's errors become exceptions", () => {
  using matrix = ring(4);
  const settings = { method: "cg", preconditioner: "jacobi", relative: 1e-8, absolute: 0 };
  throws(() => matrix.solver({ ...settings, method: "guess" }), {
    name: "RunError",
    message: /guess/,
  });
  using solver = matrix.solver(settings);
  throws(
    () => solver.solve(new Float64Array(4).fill(NaN), new Float64Array(4)),
    /did not converge/,
  );
  throws(() => new Hdf5Writer(Comm.self(), "/no/such/folder/a.h5"), RunError);
});

Deno.test("the ranks of one machine share its spare memory", () => {
  const [own, alone] = [comm, Comm.self()].map(spareMemoryMb);
  ok(own > 0 && own <= alone / size + 1 && alone < machineMemoryMb(), `${own} of ${alone} MB`);
});
