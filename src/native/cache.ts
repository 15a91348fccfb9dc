/** Files that are costly to make, kept under a name that is a digest of all they depend on. */
import { createHash } from "node:crypto";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { messageOf, RunError } from "../input/error.ts";
import { exists } from "../input/files.ts";

export function cacheFolder(): string {
  const { env } = Deno;
  const general = env.get("XDG_CACHE_HOME") || join(env.get("HOME") ?? tmpdir(), ".cache");
  return resolve(env.get("RHEOBASE_CACHE") || join(general, "rheobase"));
}

/**
 * The path of the file `name` for these `ingredients`. If it is missing, one process calls `make`
 * with a draft to write while the others wait. A file that is there costs no lock and no write.
 */
export function cached(name: string, ingredients: string[], make: (draft: string) => void): string {
  const digest = createHash("sha256").update(ingredients.join("\0")).digest("hex").slice(0, 20);
  const folder = join(cacheFolder(), "built"), path = join(folder, `${digest}-${name}`);
  if (exists(path)) return path;
  using _lock = lock(folder, `${path}.lock`);
  if (!exists(path)) {
    const draft = `${path}.${Deno.hostname()}-${Deno.pid}`;
    make(draft);
    Deno.renameSync(draft, path);
  }
  return path;
}

/** The result of `compute`, as JSON, computed once for these `ingredients`. */
export function remembered<Result>(
  name: string,
  ingredients: string[],
  compute: () => Result,
): Result {
  const make = (draft: string): void => Deno.writeTextFileSync(draft, JSON.stringify(compute()));
  return JSON.parse(Deno.readTextFileSync(cached(`${name}.json`, ingredients, make)));
}

function lock(folder: string, path: string): Disposable {
  let file: Deno.FsFile;
  try {
    Deno.mkdirSync(folder, { recursive: true });
    file = Deno.openSync(path, { create: true, write: true });
  } catch (error) {
    throw new RunError(
      `Cannot write to the cache: ${messageOf(error)}\n  Set RHEOBASE_CACHE to a writable folder.`,
    );
  }
  try {
    file.lockSync(true);
  } catch {
    // Some cluster file systems have no locks. The work is then repeated, and the rename is safe.
  }
  return file;
}
