// @ts-check
/// <reference lib="dom" />
/** The one script that a page has as text. It unpacks the data and the modules, and starts them. */

/** @type {Record<string, new (buffer: ArrayBuffer) => ArrayBufferView>} */
const ARRAYS = { Uint8Array, Uint16Array, Int32Array, Float32Array, Float64Array };

/** @param {string | number} id */
function unpack(id) {
  const letters = atob(document.getElementById(`block-${id}`)?.textContent ?? "");
  const bytes = new Uint8Array(letters.length).map((_, k) => letters.charCodeAt(k));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

/**
 * Puts each typed array in the place of its block's number.
 * @param {Record<string, unknown>} holder
 * @returns {Promise<unknown>}
 */
function restore(holder) {
  return Promise.all(
    Object.entries(holder).map(async ([key, value]) => {
      if (typeof value !== "object" || value === null) return;
      if ("arrayType" in value && "block" in value) {
        holder[key] = new ARRAYS[`${value.arrayType}`](
          await unpack(`${value.block}`).arrayBuffer(),
        );
      } else await restore(Object(value));
    }),
  );
}

try {
  const index = await unpack("index").json();
  await restore(index);
  /** @type {Map<string, string>} */
  const addresses = new Map();
  for (const { name, code } of index.modules) {
    const linked = new TextDecoder().decode(code).replace(
      /(\bfrom |\bimport\()["']([^"']+)["']/g,
      (all, before, name) => addresses.has(name) ? `${before}"${addresses.get(name)}"` : all,
    );
    addresses.set(name, URL.createObjectURL(new Blob([linked], { type: "text/javascript" })));
  }
  await (await import(`${addresses.get("./main.js")}`)).show(index.payload);
  document.body.dataset.state = "ready";
} catch (error) {
  const textContent = `This browser cannot show the plots: ${error}`;
  const message = Object.assign(document.createElement("p"), { className: "error", textContent });
  document.querySelector("header")?.after(message);
  document.body.dataset.state = "failed";
}
