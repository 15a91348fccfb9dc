/** One file with all that a page needs: its markup, data, scripts and libraries. */
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { type Content, Html, markup, messages } from "./html.ts";
import type { Payload } from "./payload.ts";

export interface Page {
  title: string;
  /** Beside the title. */
  status: Content;
  body: Content;
  /** What was thinned or left out. */
  notes: string[];
  payload: Payload;
}

/** The page can reach nothing outside itself. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; img-src data:";

const own = (name: string): URL => new URL(`page/${name}`, import.meta.url);
const text = (file: URL): Html => new Html(Deno.readTextFileSync(file));

/** The modules by the names that import them, each after those it imports; and their licences. */
function scriptsFor({ pictures }: Payload): [[string, URL][], Record<string, URL>] {
  const uplot = new URL(import.meta.resolve("uplot/dist/uPlot.esm.js"));
  const ours = (...names: string[]) => names.map((name): [string, URL] => [`./${name}`, own(name)]);
  const modules: [string, URL][] = [["uplot", uplot], ...ours("dom.js", "charts.js", "sweep.js")];
  const licences: Record<string, URL> = { uPlot: new URL("../LICENSE", uplot) };
  if (pictures) {
    const three = new URL(import.meta.resolve("three"));
    const controls = "three/addons/controls/OrbitControls.js";
    modules.push(
      ["./three.core.js", new URL("three.core.js", three)],
      ["three", three],
      [controls, new URL(import.meta.resolve(controls))],
      ...ours("colours.js", "layer.js", "overlay.js", "stage.js", "viewer.js"),
    );
    licences["three.js"] = new URL("../LICENSE", three);
  }
  return [[...modules, ...ours("main.js")], licences];
}

/** Bytes in an element that is not run, deflated and in base 64. */
function block(id: string | number, { buffer, byteOffset, byteLength }: ArrayBufferView): Html {
  const packed = deflateSync(new Uint8Array(buffer, byteOffset, byteLength), { level: 2 });
  const letters = new Html(packed.toString("base64"));
  return markup`<script type="application/octet-stream" id="block-${id}">${letters}</script>\n`;
}

export function documentOf({ title, status, body, notes, payload }: Page): string {
  const [files, licences] = scriptsFor(payload), blocks = new Map<ArrayBufferView, number>();
  const modules = files.map(([name, file]) => ({ name, code: Deno.readFileSync(file) }));
  const index = JSON.stringify({ modules, payload }, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    if (!blocks.has(value)) blocks.set(value, blocks.size);
    return { block: blocks.get(value), arrayType: value.constructor.name };
  });
  const styles = [new URL(import.meta.resolve("uplot/dist/uPlot.min.css")), own("style.css")];
  const notices = Object.entries(licences).map(([name, file]) =>
    markup`<details><summary>${name}, which is in this file</summary><pre>${
      Deno.readTextFileSync(file)
    }</pre></details>`
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title} – Rheobase</title>
<style>${styles.map(text)}</style>
</head>
<body>
<header><h1>${title}</h1>${status}</header>
<noscript><p class="warning">The plots and pictures need JavaScript.</p></noscript>
${body}
<footer>${messages("note", notes)}<p>Made by Rheobase.</p>${notices}</footer>
${block("index", Buffer.from(index))}${[...blocks].map(([array, id]) => block(id, array))}
<script type="module">${text(own("load.js"))}</script>
</body>
</html>
`.text;
}
