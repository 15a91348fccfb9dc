/** Writes `data` at a place in a file that exists. Several ranks may fill one file so. */
export function writeAt(path: string, position: number, data: ArrayBufferView | string): void {
  const bytes = typeof data === "string"
    ? new TextEncoder().encode(data)
    : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  using file = Deno.openSync(path, { write: true });
  file.seekSync(position, Deno.SeekMode.Start);
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
}

/** Any text as the value of an XML attribute. */
export function quoted(text: string): string {
  const printable = [...text].map((letter) => letter < " " ? " " : letter).join("");
  return `"${printable.replace(/[<>&"]/g, (letter) => `&#${letter.charCodeAt(0)};`)}"`;
}
