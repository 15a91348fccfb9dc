// @ts-check
/** What is written over a picture: the probes, the axes and a scale bar. */
import * as THREE from "three";
import { brief, roundStep } from "./dom.js";

/** The filling of the probes' rings. It is drawn in the scene, so a surface in front hides it. */
export function dots() {
  const material = new THREE.ShaderMaterial({
    vertexShader: `void main() {
      gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      gl_Position.z -= 0.025;
      gl_PointSize = ${(7 * devicePixelRatio).toFixed(1)};
    }`,
    fragmentShader: `void main() {
      if (length(gl_PointCoord - 0.5) > 0.5) discard;
      gl_FragColor = vec4(0.11, 0.15, 0.18, 1.0);
    }`,
  });
  return Object.assign(new THREE.Points(new THREE.BufferGeometry(), material), {
    frustumCulled: false,
  });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {THREE.OrthographicCamera} camera
 * @param {import("../payload.ts").Pictures["marks"]} marks
 */
export function annotate(canvas, camera, marks) {
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, {
    font: "12px system-ui, sans-serif",
    textAlign: "center",
    lineJoin: "round",
  });
  /** @type {(text: string, x: number, y: number) => void} */
  const write = (text, x, y) => {
    Object.assign(pen, { strokeStyle: "#ffffffd0", lineWidth: 3, fillStyle: "#1c252e" });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  };
  /** @type {(x: number, y: number, dx: number, dy: number) => void} */
  const rule = (x, y, dx, dy) => {
    Object.assign(pen, { strokeStyle: "#4a5561", lineWidth: 1.5 });
    pen.stroke(new Path2D(`M${x} ${y}l${dx} ${dy}`));
  };

  for (const { name, at } of marks) {
    const seen = new THREE.Vector3(...at).project(camera);
    const x = (1 + seen.x) * width / 2, y = (1 - seen.y) * height / 2;
    Object.assign(pen, { strokeStyle: "#1c252e", lineWidth: 1.2 });
    pen.beginPath();
    pen.arc(x, y, 3.5, 0, 2 * Math.PI);
    pen.stroke();
    write(name, x, y - 8);
  }
  [..."xyz"].forEach((name, axis) => {
    const { x, y } = new THREE.Vector3().setComponent(axis, 1)
      .transformDirection(camera.matrixWorldInverse);
    if (Math.hypot(x, y) < 0.2) return;
    rule(40, height - 40, 22 * x, -22 * y);
    write(name, 40 + 30 * x, height - 36 - 30 * y);
  });
  const perPixel = (camera.right - camera.left) / camera.zoom / width;
  const length = roundStep(45 * perPixel), pixels = length / perPixel;
  rule(width - 16, height - 14, -pixels, 0);
  const words = length < 0.1 ? `${brief(1000 * length)} µm` : `${brief(length)} mm`;
  write(words, width - 16 - pixels / 2, height - 20);
}
