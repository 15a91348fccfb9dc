import { extname } from "node:path";
import { InputError, messageOf } from "./error.ts";

function reading<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) throw new InputError("no such file.", { file });
    throw new InputError(`cannot be read: ${messageOf(error)}`, { file });
  }
}

/** A whole file. */
export function readBytes(file: string): Uint8Array {
  return reading(file, () => Deno.readFileSync(file));
}

/** The bytes of a file from `start` up to `end`. */
export function readByteRange(file: string, start: number, end: number): Uint8Array {
  return reading(file, () => {
    using opened = Deno.openSync(file);
    const bytes = new Uint8Array(end - start);
    opened.seekSync(start, Deno.SeekMode.Start);
    for (let at = 0; at < bytes.length;) {
      const count = opened.readSync(bytes.subarray(at));
      if (!count) throw new Error("it ends too soon.");
      at += count;
    }
    return bytes;
  });
}

export function fileSize(file: string): number {
  return reading(file, () => Deno.statSync(file).size);
}

/** In lower case. That of a gzipped file has two parts, such as `.nii.gz`. */
export function extensionOf(path: string): string {
  const last = extname(path).toLowerCase();
  return last === ".gz" ? extensionOf(path.slice(0, -last.length)) + last : last;
}

/** Text as UTF-8 without a byte-order mark, from that or from UTF-16. */
export function toUtf8(bytes: Uint8Array): Uint8Array {
  const [a, b, c] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b > 0);
  if (!little && !big) return bytes;
  return new TextEncoder().encode(new TextDecoder(little ? "utf-16le" : "utf-16be").decode(bytes));
}

/** A text file with `\n` for every line end. What is not Unicode is read as Windows-1252. */
export function readText(file: string): string {
  const bytes = toUtf8(readBytes(file));
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  return text.replace(/\r\n?/g, "\n");
}

/** Whether anything is at `path`. */
export function exists(path: string): boolean {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}

/** The file beside `path` that has another lower-case `extension`, or that in upper case. */
export function sibling(path: string, extension: string): string {
  const stem = path.slice(0, path.length - extname(path).length);
  const candidates = [path, stem + extension, stem + extension.toUpperCase()];
  return candidates.find((file) => file.toLowerCase().endsWith(extension) && exists(file)) ??
    stem + extension;
}

/** Writes a file so that a reader sees all of the old one or all of the new. */
export function writeAtomically(path: string, text: string): void {
  const draft = `${path}.${Deno.hostname()}-${Deno.pid}.draft`;
  try {
    Deno.writeTextFileSync(draft, text);
    Deno.renameSync(draft, path);
  } finally {
    if (exists(draft)) Deno.removeSync(draft);
  }
}

/** Waits until a file, or a folder's list of names, would outlive a loss of power. */
export function syncToDisk(path: string): void {
  using file = Deno.openSync(path);
  try {
    file.syncSync();
  } catch (error) {
    // Some file systems cannot do so for a folder.
    if (file.statSync().isFile) throw error;
  }
}
