import { deepStrictEqual, equal, match, notEqual, ok, throws } from "node:assert/strict";
import { report, RunError, Simulation, sweep } from "rheobase";
import { STARTERS } from "../../src/cli/starters.ts";
import { cable, close, folderWith, rheobase, TISSUE, voltageModel } from "../fixtures.ts";
import { pictureIn, plotsIn, testInBrowser, textsOf } from "./browser.ts";

const ODD = [
  `a "b" 'c', $(echo d)`,
  "</script><script>document.title = 1</script>",
  '<img src=x onerror="document.title = 1">',
  "=1+1 &amp;\n<!--",
];

/** A plane wave along x, which reaches the far end after 9 ms. */
const slab = cable.with({
  mesh: { box: "6 2 1 mm", spacing: "0.25 mm" },
  time: { end: "14 ms" },
  probes: { far: "6 2 1 mm" },
  output: { every: "1 ms" },
});

const run = async (scenario, out) => (await Simulation.open(scenario, { out, quiet: true })).run();

/** The columns of a CSV file, below a heading of `lines` lines. */
function columnsOf(text, lines = 1) {
  const rows = text.trim().split("\n").slice(lines).map((row) => row.split(",").map(Number));
  return rows[0].map((_, k) => rows.map((row) => row[k]));
}

/** Values are plotted in single precision. */
const asPlotted = ([times, ...values]) => [times, ...values.map((own) => own.map(Math.fround))];

testInBrowser("a run's report", async (open, test) => {
  using folder = folderWith();
  const summary = await run(slab, folder.path()), page = await open(folder.path());

  await test.step("plots the numbers of probes.csv, and has the run's account", async () => {
    const columns = asPlotted(columnsOf(folder.text("probes.csv")));
    deepStrictEqual(await plotsIn(page, "probes"), [{ names: ["near", "far"], columns }]);
    deepStrictEqual(await textsOf(page, ".warning"), summary.warnings);
    ok(summary.warnings.length > 0);
    const [name, activation] = await textsOf(page, "#probes .table tbody tr:last-child td");
    close(Number(activation), summary.probes[name].activationMs, 1e-3);
    deepStrictEqual(
      JSON.parse(await page.textContent("#scenario pre")),
      folder.json("scenario.json"),
    );
    match(await page.textContent("#timings"), /stepping.*reaction.*diffusion/s);
    match(await page.textContent("footer"), /Leon Sorokin.*three\.js authors/is);
  });

  await test.step("draws the map from red to blue, turns it, and turns it back", async () => {
    const first = await pictureIn(page, "maps"), frame = await pictureIn(page, "fields");
    const [[earlyRed, , earlyBlue], [lateRed, , lateBlue]] = [
      first.across[20],
      first.across.at(-20),
    ];
    ok(first.covered > 0.1 && earlyRed > 2 * earlyBlue && lateBlue > 1.5 * lateRed);
    const [, last] = /to ([\d.]+) ms/.exec(await page.textContent("#maps .hint"));
    close(Number(last), summary.probes.far.activationMs, 0.3);
    ok((await textsOf(page, "#maps .colour-bar span")).length > 4);
    const { x, y } = await page.locator("#maps .stage").boundingBox();
    await page.mouse.move(x + 100, y + 200);
    await page.mouse.down();
    // Half a turn, since a drag by the canvas's height is a whole one.
    await page.mouse.move(x + 300, y + 200, { steps: 2 });
    await page.mouse.up();
    const [red, , blue] = (await pictureIn(page, "maps")).across[20];
    ok(blue > 1.5 * red, "the late end is now on the left");
    notEqual((await pictureIn(page, "fields")).digest, frame.digest);
    await page.mouse.dblclick(x + 100, y + 200);
    close((await pictureIn(page, "maps")).covered, first.covered, 1e-3);
    await page.getByLabel("Cut").first().fill("50");
    ok((await pictureIn(page, "maps")).covered < 0.9 * first.covered);
  });

  await test.step("moves the wave with the slider, and plays", async () => {
    const excited = [];
    for (const frame of ["0", "4", "14"]) {
      await page.fill("#fields .player input", frame);
      equal(await page.textContent("#fields output"), `${frame} ms`);
      const { across } = await pictureIn(page, "fields");
      excited.push(across.filter(([red, , blue]) => red > blue).length / across.length);
    }
    ok(excited[0] === 0 && excited[1] > 0.2 && excited[1] < 0.7 && excited[2] > 0.95, `${excited}`);
    await page.click("#fields button");
    await page.waitForFunction(() => document.querySelector("#fields output").value === "2 ms");
    equal(await page.textContent("#fields button"), "Pause");
  });
});

testInBrowser("users' names stay text, and the ECG is that of ecg.csv", async (open) => {
  using folder = folderWith();
  const name = `a "b" $(echo c) <img src=x onerror="document.title = 1">`, out = folder.path(name);
  const points = Object.fromEntries(ODD.map((odd, k) => [odd, `${k + 1} 1 mm`]));
  const { data } = STARTERS.bidomain, time = { end: "3 ms" };
  const summary = await run({ ...data, time, probes: points, ecg: { electrodes: points } }, out);
  const messages = { ...summary, warnings: ODD, error: ODD[1] };
  Deno.writeTextFileSync(`${out}/summary.json`, JSON.stringify(messages));
  report(out);
  const page = await open(out);
  deepStrictEqual([await page.title(), await page.textContent("h1")], [`${name} – Rheobase`, name]);
  equal(await page.locator("img, script:not([type])").count(), 0);
  deepStrictEqual(await textsOf(page, ".error, .warning"), [ODD[1], ...ODD]);
  deepStrictEqual(await textsOf(page, "#probes .table td:first-child"), ODD);
  deepStrictEqual((await textsOf(page, "#probes .u-label")).slice(1), ODD);
  deepStrictEqual(await textsOf(page, "#ecg .u-title"), ODD);
  deepStrictEqual(JSON.parse(await page.textContent("#scenario pre")).probes, points);
  const [times, ...leads] = asPlotted(columnsOf(folder.text(`${name}/ecg.csv`), 2));
  deepStrictEqual(
    (await plotsIn(page, "ecg")).map(({ columns }) => columns),
    leads.map((lead) => [times, lead]),
  );
});

testInBrowser("every view of every physics and dimension draws", async (open, test) => {
  const starter = (name, changes = {}) => ({ ...STARTERS[name].data, ...changes });
  const cell = { tag: 1, box: { from: "0.25 0.25 0.25 um", to: "0.75 0.75 0.75 um" } };
  const bidomain = STARTERS.bidomain.data, brief = { time: { end: "2 ms" } };
  const cases = {
    "a cable without frames": [cable, ["Voltage"], ["probes"]],
    "a sheet in a bath": [
      starter("bidomain", brief),
      ["Voltage", "Extracellular potential, with the bath"],
      ["probes", "ecg", "extracellular"],
    ],
    "a network": [starter("purkinje"), ["Voltage"], ["probes"]],
    "cells in a plane": [starter("emi", brief), ["Voltage", "Potential"], [
      "probes",
      "extracellular",
    ]],
    "ions in a volume": [
      starter("knp-emi", {
        mesh: { box: "1 1 1 um", spacing: "0.25 um", regions: [cell] },
        time: { end: "0.4 ms" },
        probes: {},
      }),
      [
        "Voltage",
        ...["Potential", "Concentration, Na", "Concentration, K", "Concentration, Cl"]
          .map((name) => `${name}, inside the membranes`),
      ],
      ["concentrations", "solver"],
    ],
    "voxels in a torso": [
      {
        physics: "bidomain",
        method: { space: "composite" },
        mesh: {
          spacing: "0.5 mm",
          parts: [
            { tag: 1, box: { from: "-8 -8 -8 mm", to: "8 8 8 mm" } },
            { tag: 2, box: { from: "0 0 0 mm", to: "4 2 2 mm" } },
          ],
        },
        tissue: { ...bidomain.tissue, region: 2 },
        ...{ bath: bidomain.bath, stimuli: bidomain.stimuli, ...brief, output: { every: "1 ms" } },
      },
      ["Voltage", "Extracellular potential", "Extracellular potential, on the torso"],
      [],
    ],
  };
  for (const [name, [scenario, fields, charts]] of Object.entries(cases)) {
    await test.step(name, async () => {
      using folder = folderWith();
      await run(scenario, folder.path());
      const page = await open(folder.path());
      deepStrictEqual(await textsOf(page, "#fields option"), fields);
      const sections = await page.$$eval("section:has(canvas)", (all) => all.map(({ id }) => id));
      deepStrictEqual(sections, ["pictures", ...charts]);
      ok((await pictureIn(page, "maps")).covered > 0.005);
      for (const label of fields) {
        await page.selectOption("#fields select", { label });
        ok((await pictureIn(page, "fields")).covered > 0.005, label);
      }
    });
  }
});

testInBrowser(
  "a run that stopped, failed or was killed has a report that says so",
  async (open) => {
    using folder = folderWith({
      "wild.mmt": voltageModel("if(V > 0, sqrt(-V), -0.01 * (V + 80))"),
    });
    {
      using stopped = await Simulation.open(slab, { out: folder.path("stopped"), quiet: true });
      stopped.advance("3 ms");
    }
    let page = await open(folder.path("stopped"));
    equal(await page.textContent("header .badge"), "stopped");
    match(await page.textContent(".facts"), /3 ms of 14 ms/);
    match(await page.textContent("#maps .hint"), /Grey has not activated/);

    const wild = cable.with({
      tissue: { cell: folder.path("wild.mmt") },
      time: { step: "0.02 ms" },
    });
    const failing = await Simulation.open(wild, { out: folder.path("failed"), quiet: true });
    throws(() => failing.run(), RunError);
    failing[Symbol.dispose]();
    page = await open(folder.path("failed"));
    equal(await page.textContent("header .badge"), "failed");
    deepStrictEqual(await textsOf(page, ".error"), [folder.json("failed/summary.json").error]);
    ok((await pictureIn(page, "maps")).covered > 0.005);

    // What a killed run lacks, and half a row.
    for (const name of ["summary.json", "maps.xdmf"]) {
      Deno.removeSync(
        folder.path(`stopped/${name}`),
      );
    }
    Deno.writeTextFileSync(folder.path("stopped/probes.csv"), "3.1,-8", { append: true });
    report(folder.path("stopped"));
    page = await open(folder.path("stopped"));
    equal(await page.textContent("header .badge"), "unfinished");
    equal((await plotsIn(page, "probes"))[0].columns[0].at(-1), 3);
    ok((await pictureIn(page, "fields")).covered > 0.1);

    Deno.truncateSync(folder.path("stopped/fields.h5"), 100);
    report(folder.path("stopped"));
    page = await open(folder.path("stopped"));
    match(await page.textContent(".warning"), /The fields cannot be drawn/);
    equal((await plotsIn(page, "probes")).length, 1);
  },
);

testInBrowser("without WebGL, the page says so and has its plots", async (open) => {
  using folder = folderWith();
  await run(cable, folder.path());
  const page = await open(folder.path());
  match(await page.textContent("#pictures"), /no WebGL/);
  deepStrictEqual((await plotsIn(page, "probes"))[0].names, ["near", "far"]);
}, ["--disable-3d-apis"]);

testInBrowser("a sweep's report plots its table, and leads to each case", async (open) => {
  const model = `a "b" $(echo c) <img src=x onerror="document.title = 1">.mmt`;
  using folder = folderWith({ [model]: voltageModel("1") });
  const cell = folder.path(model), out = folder.path("out");
  const grid = { "stimuli[0].current": ["80 uA/uF", "50 uA/uF"], "tissue.cell": [cell] };
  const base = cable.with({ tissue: TISSUE, time: { end: "2 ms" }, probes: { near: "0 mm" } });
  const rows = await sweep(base, grid, { out, quiet: true }), page = await open(out);
  equal(await page.locator("img").count(), 0);
  deepStrictEqual(await textsOf(page, "#cases td:nth-child(3)"), [cell, cell]);
  await page.getByLabel("Result").selectOption("near.peakMv");
  deepStrictEqual(await plotsIn(page, "sweep"), [{
    names: [cell],
    columns: [[50, 80], [rows[1]["near.peakMv"], rows[0]["near.peakMv"]]],
  }]);
  const [{ names, columns }] = await plotsIn(page, "probes");
  deepStrictEqual(names, [`80 uA/uF, ${cell}`, `50 uA/uF, ${cell}`]);
  deepStrictEqual(
    columns[2],
    asPlotted(columnsOf(folder.text(`out/${rows[1].case}/probes.csv`)))[1],
  );
  await page.getByLabel("Against").selectOption("tissue.cell");
  deepStrictEqual((await plotsIn(page, "sweep"))[0].names, grid["stimuli[0].current"]);
  await page.click("#cases a");
  await page.waitForSelector("#maps canvas");
  equal(`cases/${await page.textContent("h1")}`, rows[0].case);
});

testInBrowser(
  "a scaling study's report has its plots, and any rank count draws alike",
  async (open) => {
    using folder = folderWith({
      "slab.json": JSON.stringify(slab.with({ time: { end: "4 ms" } })),
    });
    const args = ["scale", folder.path("slab.json"), "--ranks", "1,2", "--out", folder.path("out")];
    const { code, stderr } = rheobase(args);
    equal(code, 0, stderr);
    const page = await open(folder.path("out"));
    deepStrictEqual(await textsOf(page, "#times td:first-child"), ["1", "2"]);
    ok(await page.locator("#scaling svg circle").count() >= 12);
    const one = await pictureIn(await open(folder.path("out/cases/1x1-1")), "maps");
    const two = await pictureIn(await open(folder.path("out/cases/2x1-1")), "maps");
    ok(one.covered > 0.1);
    deepStrictEqual(two.across, one.across);
  },
);
