import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, RunError } from "../input/error.ts";
import { cached } from "./cache.ts";

const FFI = fileURLToPath(new URL("../../ffi", import.meta.url));

const AVX2 = ["avx2", "fma", "bmi2"];
const AVX512 = [...AVX2, "avx512f", "avx512dq", "avx512vl", "avx512bw"];
/** Best first, each with the processor features that it needs. */
const INSTRUCTION_SETS: Record<string, string[]> = { avx512: AVX512, avx2: AVX2, baseline: [] };

let features: Set<string> | undefined;

/** The instruction sets that this processor runs, best first. */
export function instructionSets(): string[] {
  features ??= new Set(
    Deno.readTextFileSync("/proc/cpuinfo").match(/^flags\s*:(.*)/m)?.[1].split(" "),
  );
  return Object.keys(INSTRUCTION_SETS)
    .filter((name) => INSTRUCTION_SETS[name].every((feature) => features!.has(feature)));
}

/** The best instruction set, or the one named by `RHEOBASE_ISA`. */
export function instructionSet(): string {
  const available = instructionSets(), chosen = Deno.env.get("RHEOBASE_ISA") || available[0];
  if (available.includes(chosen)) return chosen;
  throw new RunError(`RHEOBASE_ISA is "${chosen}"; this processor runs ${available.join(", ")}.`);
}

/** Flags for threaded vector loops. They keep NaN and the order of sums, unlike `-ffast-math`. */
export function vectorFlags(set: string = instructionSet()): string[] {
  return [
    ...["-O3", "-fopenmp", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=fast"],
    ...INSTRUCTION_SETS[set].map((feature) => `-m${feature}`),
    ...set === "avx512" ? ["-mprefer-vector-width=512"] : [],
  ];
}

/** The words of a command line that has no quoting. */
export function words(text = ""): string[] {
  return text.split(/\s+/).filter(Boolean);
}

/** The output of a command, which must succeed. */
export function output([command, ...args]: string[]): string {
  let result: Deno.CommandOutput;
  try {
    result = new Deno.Command(command, { args }).outputSync();
  } catch (error) {
    const missing = error instanceof Deno.errors.NotFound;
    throw new RunError(missing ? `"${command}" is missing from PATH.` : messageOf(error));
  }
  const decoder = new TextDecoder();
  if (!result.success) throw new RunError(`${command} failed:\n${decoder.decode(result.stderr)}`);
  return decoder.decode(result.stdout).trim();
}

/** The C compiler for code that needs no MPI. */
export function plainCompiler(): string[] {
  return words(Deno.env.get("CC") || "cc");
}

export interface Recipe {
  /** Safe as part of a file name. */
  name: string;
  /** The folder under `ffi/` whose `.c` files are compiled and whose headers are included. */
  folder?: string;
  /** Another such folder, of which only the headers are used. */
  borrows?: string;
  /** Generated C, which is kept beside the library for reading. */
  source?: string;
  compiler?: string[];
  flags: string[];
  libraries?: string[];
  /** Anything else that the library must be rebuilt for. */
  dependsOn?: string;
}

/** By the library's path, those with vector loops that this process has used. */
const vectorRecipes = new Map<string, (set: string) => Recipe>();

/** Builds each of those for every instruction set, since compute nodes often differ from this one. */
export function compileForOtherProcessors(): void {
  const sets = Deno.build.arch === "x86_64" ? Object.keys(INSTRUCTION_SETS) : [];
  for (const recipeFor of vectorRecipes.values()) sets.forEach((set) => build(recipeFor(set)));
}

/** The path of a shared library, compiled unless the cache has it. */
export function compile(recipe: Recipe): string {
  const path = build(recipe), own = vectorFlags(), { flags } = recipe;
  const at = flags.findIndex((_, start) => own.every((flag, k) => flags[start + k] === flag));
  if (at >= 0) {
    vectorRecipes.set(
      path,
      (set) => ({ ...recipe, flags: flags.toSpliced(at, own.length, ...vectorFlags(set)) }),
    );
  }
  return path;
}

/** The compiler is no part of the key, since a compute node may have none. */
function build(recipe: Recipe): string {
  const folders = ["include", recipe.folder, recipe.borrows].map((f) => f && join(FFI, f));
  const [headers, own, borrowed] = folders.map((folder) =>
    folder ? [...Deno.readDirSync(folder)].map(({ name }) => join(folder, name)).sort() : []
  );
  const files = [...own, ...borrowed.filter((file) => file.endsWith(".h"))];
  const read = (file: string): string => Deno.readTextFileSync(file);
  const texts = [recipe.source ?? "", ...files.map(read)];
  const used = headers.filter((path) => texts.some((text) => text.includes(`"${basename(path)}"`)));
  const flags = [
    ...["-std=gnu11", "-shared", "-fPIC", "-Wall", "-Wextra", "-Wl,-z,nodelete", ...recipe.flags],
    ...words(Deno.env.get("RHEOBASE_CFLAGS")),
  ];
  const libraries = [...recipe.libraries ?? [], "-lm"];
  const ingredients = [
    ...[Deno.build.target, ...flags, ...libraries, recipe.dependsOn ?? ""],
    ...[...texts, ...used.map(read)],
  ];
  return cached(`${recipe.name}.so`, ingredients, (draft) => {
    console.error(`rheobase: compiling ${recipe.name}`);
    const sources = files.filter((file) => file.endsWith(".c"));
    const { source } = recipe;
    if (source !== undefined) {
      const write = (path: string): void => Deno.writeTextFileSync(path, source);
      sources.push(cached(`${recipe.name}.c`, [source], write));
    }
    const includes = folders.flatMap((folder) => folder ? ["-iquote", folder] : []);
    output([
      ...recipe.compiler ?? plainCompiler(),
      ...flags,
      ...includes,
      ...sources,
      "-o",
      draft,
      ...libraries,
    ]);
  });
}

/** Opens each library once; they stay loaded for the life of the process. */
export function loader<Library>(open: (path: string) => Library): (recipe: Recipe) => Library {
  const loaded = new Map<string, Library>();
  return (recipe) => {
    const path = compile(recipe);
    if (!loaded.has(path)) loaded.set(path, open(path));
    return loaded.get(path)!;
  };
}

/** Gives the loops of `ffi/<folder>`, which are compiled for this processor at their first use. */
export function vectorLoops<Library>(
  folder: string,
  open: (path: string) => Library,
): () => Library {
  let library: Library | undefined;
  return () => library ??= open(compile({ name: folder, folder, flags: vectorFlags() }));
}
