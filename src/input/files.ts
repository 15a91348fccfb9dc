import { extname } from "node:path";
import { InputError, messageOf } from "./error.ts";

/** A whole file. */
export function readBytes(file: string): Uint8Array {
  try {
    return Deno.readFileSync(file);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) throw new InputError("no such file.", { file });
    throw new InputError(`cannot be read: ${messageOf(error)}`, { file });
  }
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
  Deno.writeTextFileSync(draft, text);
  Deno.renameSync(draft, path);
}
