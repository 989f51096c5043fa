// Draws each gallery's chosen panel with Chart.js. gallery_json.cpp writes the data.
"use strict";

// By gnuplot's point type. From 5 on, its odd ones are filled.
const markerShapes = [null, "cross", "crossRot", "star", "rect", "rect", "circle", "circle",
                      "triangle", "triangle", "triangle", "triangle", "rectRot", "rectRot"];
const viridis = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

function numeral(value, digits = 6) {
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

function valuesAlong(panel, along) {
  return panel.series.flatMap(({line, markers, band, box}) => [
    ...[...line, ...markers].map(point => point[along]),
    ...[...band, ...(box ? [box] : [])].flatMap(row => along ? row.slice(1) : [row[0]])]);
}

// A log scale has no place for zero, which gets a tic of its own at the foot.
function makeScale(axis, values, wantLog) {
  const options = {type: "linear", title: {display: true, text: axis.label}};
  if (axis.names.length) {
    Object.assign(options, {
      min: -0.5, max: axis.names.length - 0.5, ticks: {callback: place => axis.names[place]},
      afterBuildTicks: scale => { scale.ticks = axis.names.map((_, value) => ({value})); }});
    return {options, place: value => value, spell: value => axis.names[value], canLog: false};
  }
  const positive = values.filter(value => value > 0);
  const canLog = positive.length > 0 && values.every(value => value >= 0);
  const log = canLog && (wantLog ?? axis.log);
  const least = positive.reduce((a, b) => Math.min(a, b), Infinity);
  const most = positive.reduce((a, b) => Math.max(a, b), 0);
  const margin = Math.max(1.5, (most / least) ** 0.04), zero = least / margin ** 4;
  options.ticks = {callback: value => log && value === zero ? "0" : numeral(value, 8)};
  if (log) {
    const hasZero = positive.length < values.length;
    const low = axis.low > 0 ? axis.low : least / margin, high = axis.high ?? most * margin;
    const decades = Math.log10(high / low), step = Math.ceil(decades / 8);
    const tics = hasZero ? [zero] : [];
    for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power += step) {
      const digits = decades < 2.5 ? [1, 2, 5] : [1];
      tics.push(...digits.map(d => Number(`${d}e${power}`)).filter(t => t >= low && t <= high));
    }
    Object.assign(options, {
      type: "logarithmic", min: hasZero ? zero / margin : low, max: high,
      afterBuildTicks: scale => { scale.ticks = tics.map(value => ({value})); }});
  } else {
    Object.assign(options, {min: axis.low ?? undefined, max: axis.high ?? undefined});
    options.ticks.includeBounds = false;
  }
  return {options, place: value => log && value === 0 ? zero : value, spell: numeral, canLog, log};
}

// The sets of one legend entry. Only the one that is `listed` shows in the legend.
function seriesSets({line, markers, band, box}, entry, x, y) {
  const spreads = new Map(band.map(([at, low, high]) => [at, `${numeral(low)} to ${numeral(high)}`]));
  const point = ([at, value]) => ({
    x: x.place(at), y: y.place(value),
    note: `${numeral(value)}${spreads.has(at) ? ` (${spreads.get(at)})` : ""}` +
          (box ? "" : ` at ${x.spell(at)}`)});
  const path = (data, more) => ({
    type: "line", label: entry.label, data, borderColor: entry.colour, borderWidth: 2,
    pointRadius: 0, pointHitRadius: 6, hidden: hiddenVariants.has(entry.label),
    backgroundColor: entry.marker > 4 && entry.marker % 2 ? entry.colour : "transparent",
    pointStyle: markerShapes[entry.marker], rotation: [10, 11].includes(entry.marker) ? 180 : 0,
    ...more});
  const silent = (points, more) => path(
    points.map(([at, value]) => ({x: x.place(at), y: y.place(value)})),
    {pointHitRadius: 0, pointHoverRadius: 0, ...more});
  const sets = [path(line.map(point), {borderDash: entry.dashes, listed: true}),
                path(markers.map(point), {showLine: false, pointRadius: 4, borderWidth: 1.5})];
  if (band.length) {
    sets.push(silent(band, {borderWidth: 0}),
              silent(band.map(([at, , high]) => [at, high]),
                     {borderWidth: 0, fill: "-1", backgroundColor: entry.colour + "28"}));
  }
  if (box) {
    const [at, least, low, median, high, most] = box, left = at - 0.3, right = at + 0.3;
    sets.push(silent([[at, least], [at, low], [left, low], [left, median], [right, median],
                      [left, median], [left, high], [at, high], [at, most], [at, high],
                      [right, high], [right, low], [at, low]]));
    const names = ["lower whisker", "lower quartile", "median", "upper quartile", "upper whisker"];
    sets.push(path(box.slice(1).map((value, i) => (
      {x: at, y: y.place(value), note: `${names[i]} ${numeral(value)}`})), {showLine: false}));
  }
  return sets;
}

// Each cell is a point for hovering, and a plugin paints it.
function heatChart(panel, log) {
  const {colour, values} = panel.heat, across = panel.x.names.length;
  const level = log ? Math.log : value => value;
  const data = values.flatMap((value, i) => {
    const x = i % across, y = Math.floor(i / across);
    return value === null ? [] : [{x, y, value, note: `${numeral(value)} at ` +
      `${panel.x.label} = ${panel.x.names[x]}, ${panel.y.label} = ${panel.y.names[y]}`}];
  });
  function beforeDatasetsDraw({ctx, scales}) {
    const width = scales.x.width / across, height = scales.y.height / panel.y.names.length;
    ctx.save();
    Object.assign(ctx, {textAlign: "center", textBaseline: "middle"});
    for (const {x, y, value} of data) {
      const share = (level(value) - level(colour.low)) / (level(colour.high) - level(colour.low));
      const place = Math.min(Math.max(4 * share, 0), 3.999), stop = Math.floor(place);
      const mixed = viridis[stop].map((c, i) => c + (viridis[stop + 1][i] - c) * (place - stop));
      const left = scales.x.getPixelForValue(x), top = scales.y.getPixelForValue(y);
      ctx.fillStyle = `rgb(${mixed.map(Math.round)})`;
      ctx.fillRect(left - width / 2, top - height / 2, width, height);
      ctx.fillStyle = share < 0.5 ? "white" : "black";
      if (width > 44 && height > 14) ctx.fillText(numeral(value, 3), left, top);
    }
    ctx.restore();
  }
  return {sets: [{label: colour.label, data, pointRadius: 0, pointHoverRadius: 0}],
          plugins: [{id: "cells", beforeDatasetsDraw}]};
}

// The nearest point that has something to say.
Chart.Interaction.modes.noted = (chart, event) => {
  let nearest = [], least = 60;
  for (const meta of chart.getSortedVisibleDatasetMetas()) {
    meta.data.forEach((point, index) => {
      const distance = Math.hypot(point.x - event.x, point.y - event.y);
      if (distance >= least || !chart.data.datasets[meta.index].data[index].note) return;
      least = distance;
      nearest = [{element: point, datasetIndex: meta.index, index}];
    });
  }
  return nearest;
};

class Gallery {
  constructor(figure) {
    const {panelChoice, views} = JSON.parse(figure.querySelector("script").textContent);
    this.captions = figure.querySelectorAll("figcaption");
    this.entries = views.flatMap((view, index) => view.panels.map(panel => (
      {view, index, panel, choices: new Map([...view.choices, [panelChoice, panel.name]])})));
    this.entry = this.entries[0];
    this.logs = {};
    this.controls = element("div", {className: "controls"});
    this.canvas = element("canvas", {});
    figure.prepend(this.controls, element("div", {className: "chart"}, this.canvas));
    this.showCaption();
    document.addEventListener("variants", () => { if (this.chart) this.hideVariants(); });
  }

  showCaption() {
    this.captions.forEach((caption, index) => { caption.hidden = index !== this.entry.index; });
  }

  hideVariants() {
    for (const set of this.chart.data.datasets) set.hidden = hiddenVariants.has(set.label);
    this.chart.update();
  }

  // Keeps as many of the other choices as it can.
  choose(key, value) {
    const shared = entry => [...entry.choices].filter(([k, v]) => this.entry.choices.get(k) === v);
    this.entry = this.entries.filter(entry => entry.choices.get(key) === value)
      .reduce((a, b) => shared(b).length > shared(a).length ? b : a);
    this.draw();
  }

  drawControls(scales) {
    const menus = [...this.entry.choices].flatMap(([key, chosen]) => {
      const values = [...new Set(this.entries.map(entry => entry.choices.get(key)))];
      const onchange = event => this.choose(key, event.target.value);
      const options = values.map(value => new Option(value, value, false, value === chosen));
      const menu = element("select", {name: key, onchange}, ...options);
      return values.length < 2 ? [] : [element("label", {}, `${key} `, menu)];
    });
    const switches = Object.entries(scales).filter(([, scale]) => scale.canLog).map(([name, scale]) => {
      const onchange = event => { this.logs[name] = event.target.checked; this.draw(); };
      const box = element("input", {type: "checkbox", name: `log ${name}`, checked: scale.log, onchange});
      return element("label", {}, box, ` log ${name}`);
    });
    const focused = this.controls.contains(document.activeElement) && document.activeElement.name;
    this.controls.replaceChildren(...menus, ...switches);
    [...this.controls.querySelectorAll("[name]")].find(input => input.name === focused)?.focus();
  }

  draw() {
    const {view, panel} = this.entry;
    const x = makeScale(panel.x, valuesAlong(panel, 0), this.logs.x);
    const y = makeScale(panel.y, valuesAlong(panel, 1), this.logs.y);
    const canLog = panel.heat?.colour.low > 0;
    const colours = {canLog, log: canLog && (this.logs.colours ?? panel.heat.colour.log)};
    const {sets, plugins} = panel.heat ? heatChart(panel, colours.log) : {
      sets: panel.series.flatMap((series, i) => series.line.length || series.box
        ? seriesSets(series, view.legend[i], x, y) : [])};
    this.drawControls({x, y, colours});
    this.showCaption();
    this.chart?.destroy();
    const title = [view.title, panel.heat?.colour.label].filter(Boolean).join(": ");
    this.chart = new Chart(this.canvas, {
      type: "scatter", data: {datasets: sets}, plugins,
      options: {
        animation: false, maintainAspectRatio: false, scales: {x: x.options, y: y.options},
        interaction: {mode: "noted"},
        plugins: {
          title: {display: title !== "", text: title},
          legend: {
            position: "bottom",
            labels: {boxHeight: 0, filter: (item, data) => data.datasets[item.datasetIndex].listed},
            onClick: (_, item) => showVariant(item.text, hiddenVariants.has(item.text))},
          tooltip: {callbacks: {title: () => "", label: at => `${at.dataset.label}: ${at.raw.note}`}}}}});
  }
}

// A report can have hundreds of figures, so each is drawn when it comes near.
Chart.defaults.color = "#1b1b1b";
const galleries = new Map();
const nearing = new IntersectionObserver(entries => {
  for (const {target} of entries.filter(entry => entry.isIntersecting)) {
    nearing.unobserve(target);
    galleries.get(target).draw();
  }
}, {rootMargin: "1500px"});
for (const figure of document.querySelectorAll("figure")) {
  if (!figure.querySelector("script")) continue;
  galleries.set(figure, new Gallery(figure));
  nearing.observe(figure);
}
addEventListener("beforeprint", () => galleries.forEach(gallery => gallery.chart || gallery.draw()));
