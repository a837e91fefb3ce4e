// Draws the curves, the agreement and the top nodes. Names reach the page only as text nodes.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const SVG_TAGS = new Set(["svg", "g", "path", "text", "line"]);
const PLOT = { width: 320, height: 215, left: 40, right: 310, top: 8, bottom: 182 };
const chosen = { ...history.state };
const isOn = (ranking) => chosen.rankings?.[ranking.name] ?? ranking.on;
const off = new Set(data.rankings.flatMap((ranking, number) => (isOn(ranking) ? [] : [number])));

function make(tag, attributes = {}, ...children) {
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else node.setAttribute(key, value);
  }
  node.append(...children);
  return node;
}

// What the reader chose is kept with the page's entry in the history, so it survives a reload.
// A sandbox, such as MLflow's preview, may forbid that.
function keepInHistory(newAddress) {
  try {
    if (newAddress) history.pushState(chosen, "", newAddress);
    else history.replaceState(chosen, "");
  } catch (error) {
    if (error.name !== "SecurityError") throw error;
  }
}

function remember(key, value) {
  chosen[key] = value;
  keepInHistory();
}

// A table that is wider than the page scrolls in its box, and a line above it says so.
function signIfWide(box) {
  const table = box.querySelector("table");
  const { rows } = table.tBodies[0];
  const sign = make("p", { class: "sign", hidden: "" }, `Scroll within this table to see it all: ${rows.length} rows and ${rows[0]?.cells.length} columns.`);
  const update = () => {
    const isWide = table.offsetWidth > box.offsetWidth + 1;
    box.classList.toggle("wide", isWide);
    box.classList.toggle("fits", !isWide);
    sign.hidden = !isWide;
    box.before(sign);
  };
  new ResizeObserver(() => requestAnimationFrame(update)).observe(box);
  return box;
}

// Adds a list to choose from, and below it whatever `draw` makes of the choice.
function chooser(section, label, names, draw) {
  const view = make("div");
  const select = make("select", { "aria-label": label }, ...names.map((name) => make("option", {}, name)));
  const redraw = async () => {
    const choice = select.selectedIndex;
    remember(section, names[choice]);
    const drawn = await draw(choice);
    if (choice === select.selectedIndex) view.replaceChildren(...drawn);
  };
  select.selectedIndex = Math.max(0, names.indexOf(chosen[section]));
  select.addEventListener("change", redraw);
  document.getElementById(section).append(make("div", { class: "controls" }, select), view);
  redraw();
  return (choice) => {
    select.selectedIndex = choice;
    return redraw();
  };
}

// One network's lines, agreement and top nodes. Among many networks, each is packed until it is needed.
async function part(network) {
  const stored = data.parts[network];
  if (typeof stored !== "string") return stored ?? { lines: [], agreement: [], top: [], absent: true };
  const bytes = new Blob([Uint8Array.from(atob(stored), (sign) => sign.charCodeAt(0))]).stream();
  return new Response(bytes.pipeThrough(new DecompressionStream("deflate"))).json();
}

// Matplotlib's markers as polygons: corners, turn, and how far every other corner is drawn in.
const SHAPES = {
  o: [14, 0], s: [4, 45], D: [4, 0], d: [4, 0], "^": [3, 0], v: [3, 180], "<": [3, 270], ">": [3, 90],
  p: [5, 0], h: [6, 0], "*": [10, 0, 0.45], X: [8, 45, 0.4], x: [8, 45, 0.2], P: [8, 0, 0.4],
};

function marker(shape, x, y) {
  const [corners, turn, dent] = SHAPES[shape];
  const points = Array.from({ length: corners }, (_, corner) => {
    const angle = (turn / 180 + (2 * corner) / corners) * Math.PI;
    let radius = corners > 4 ? 2.9 : 3.6;
    if (dent) radius = corner % 2 ? 4.4 * dent : 4.4;
    return `${(x + radius * Math.sin(angle)).toFixed(1)},${(y - radius * Math.cos(angle)).toFixed(1)}`;
  });
  return `M${points.join("L")}Z`;
}

function stroke(ranking, points, marked) {
  const [colour, shape] = ranking.look;
  const dashes = ranking.dashes.map((length) => 1.5 * length).join(" ") || "none";
  const look = { class: "stroke", fill: "none", stroke: colour, "stroke-width": 1.3, "stroke-dasharray": dashes };
  return [
    make("path", { d: `M${points.join("L")}`, ...look }),
    make("path", { d: marked.map(([x, y]) => marker(shape, x, y)).join(""), fill: colour }),
  ];
}

function ticks(most, least = 0) {
  const unit = 10 ** Math.floor(Math.log10((most - least) / 4));
  const step = [1, 2, 5, 10].map((factor) => factor * unit).find((size) => (most - least) / size <= 5.3);
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 - first }, (_, i) => +((first + i) * step).toPrecision(6));
}

// Lets the lines of these rankings stand out, or of none.
function focus(...rankings) {
  document.getElementById("curves").classList.toggle("focused", rankings.length > 0);
  for (const line of document.querySelectorAll(".line")) {
    line.classList.toggle("focus", rankings.includes(+line.dataset.ranking));
  }
}

function panel(network, fractions, lines) {
  const widest = fractions.at(-1);
  const all = lines.flatMap((line) => [...line.values, ...(line.band?.[1] ?? [])]);
  const [lowest, highest] = [1.04 * Math.min(0, ...all), 1.04 * Math.max(1e-6, ...all)];
  const x = (value) => PLOT.left + ((PLOT.right - PLOT.left) * value) / widest;
  const y = (value) => PLOT.bottom - (PLOT.bottom - PLOT.top) * Math.min(1, Math.max(0, (value - lowest) / (highest - lowest)));
  const svg = make("svg", { viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, role: "application", "aria-label": network, tabindex: 0 });
  for (const tick of ticks(highest, lowest)) {
    svg.append(make("line", { class: "grid", x1: PLOT.left, x2: PLOT.right, y1: y(tick), y2: y(tick) }));
    svg.append(make("text", { x: PLOT.left - 4, y: y(tick) + 4, "text-anchor": "end" }, tick));
  }
  const centred = { "text-anchor": "middle" };
  svg.append(...ticks(widest).map((tick) => make("text", { x: x(tick), y: PLOT.bottom + 14, ...centred }, tick)));
  svg.append(make("text", { x: x(widest / 2), y: PLOT.bottom + 29, ...centred }, "fraction of nodes"));
  const every = Math.max(1, Math.floor(fractions.length / 3));
  for (const line of lines) {
    const ranking = data.rankings[line.ranking];
    const at = (values) => values.map((value, i) => [x(fractions[i]), y(value)]);
    const group = make("g", { class: "line", "data-ranking": line.ranking });
    if (line.band) {
      const outline = `M${[...at(line.band[0]), ...at(line.band[1]).reverse()].join("L")}Z`;
      group.append(make("path", { class: "band", d: outline, fill: ranking.look[0], opacity: 0.1 }));
    }
    const points = at(line.values);
    group.append(...stroke(ranking, points, points.filter((_, i) => i % every === line.ranking % every)));
    svg.append(group);
  }
  const output = make("output");
  if (lines.length) makeReadable(svg, output, fractions, lines, x, y);
  return make("figure", { class: lines.length > 10 ? "crowded" : "" }, make("figcaption", {}, network), svg, output);
}

// Reads out the point that is pointed at or reached by the arrow keys, with all curves that tie there.
function makeReadable(svg, output, fractions, lines, x, y) {
  const dot = make("path", { fill: "none", stroke: "#000" });
  svg.append(dot);
  let [step, current] = [0, lines[0]];
  const read = () => {
    const value = current.values[step];
    const tied = [current, ...lines.filter((line) => line !== current && line.values[step] === value)];
    const [name, ...others] = tied.map((line) => data.rankings[line.ranking].name);
    const band = current.band ? ` (${current.band[0][step]} to ${current.band[1][step]})` : "";
    const ties = others.length ? `. Tied with ${others.join(", ")}` : "";
    output.textContent = `${name}: ${value}${band} at ${fractions[step]}${ties}`;
    dot.setAttribute("d", marker("o", x(fractions[step]), y(value)));
    focus(...tied.map((line) => line.ranking));
  };
  const point = (event) => {
    const spot = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const nearest = (items, distance) => items.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    step = nearest([...fractions.keys()], (index) => Math.abs(x(fractions[index]) - spot.x));
    current = nearest(lines, (line) => Math.abs(y(line.values[step]) - spot.y));
    read();
  };
  const press = (event) => {
    const along = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
    const upwards = { ArrowDown: -1, ArrowUp: 1 }[event.key] ?? 0;
    if (!along && !upwards) return;
    event.preventDefault();
    if (fractions[step + along] !== undefined) step += along;
    const rising = [...lines].sort((a, b) => a.values[step] - b.values[step]);
    current = rising[rising.indexOf(current) + upwards] ?? current;
    read();
  };
  for (const type of ["pointermove", "pointerdown"]) svg.addEventListener(type, point);
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && focus());
  svg.addEventListener("keydown", press);
  svg.addEventListener("focus", read);
  svg.addEventListener("blur", () => focus());
}

// One measure on all networks.
function measure(index) {
  const { fractions, sense, missing } = data.contests[index];
  const lines = data.parts.map((ofNetwork) => ofNetwork.lines.filter((line) => line.contest === index));
  const better = sense ? `${sense[0].toUpperCase()}${sense.slice(1)} is better. ` : "";
  return curves(data.networks.map((title, network) => ({ title, fractions, lines: lines[network], reason: missing[network] })), better);
}

// All measures on one network.
async function network(index) {
  const { lines, absent } = await part(index);
  if (absent) return [make("p", {}, "This page has no room for this network. mec-report --curves draws it.")];
  return curves(data.contests.map(({ name, sense, fractions, missing }, contest) => ({
    title: name + ({ lower: " ↓", higher: " ↑" }[sense] ?? ""),
    fractions,
    reason: missing[index],
    lines: lines.filter((line) => line.contest === contest),
  })), "Arrows point to the better side. ");
}

function curves(charts, better) {
  const present = [...new Set(charts.flatMap((chart) => chart.lines.map((line) => line.ranking)))].sort((a, b) => a - b);
  const panels = make("div", { class: `panels ${charts.length < 4 || data.large ? "few" : ""}` });
  const buttons = new Map();
  const draw = () => {
    focus();
    for (const [ranking, button] of buttons) button.setAttribute("aria-pressed", !off.has(ranking));
    const shown = (chart) => chart.lines.filter((line) => !off.has(line.ranking));
    const missing = (chart) => make("div", { class: "missing" }, make("strong", {}, chart.title), make("p", {}, `No chart. ${chart.reason}`));
    panels.replaceChildren(...charts.map((chart) => (chart.lines.length ? panel(chart.title, chart.fractions, shown(chart)) : missing(chart))));
  };
  const switched = () => {
    remember("rankings", Object.fromEntries(data.rankings.map(({ name }, number) => [name, !off.has(number)])));
    draw();
  };
  for (const number of present) {
    const ranking = data.rankings[number];
    const key = make("svg", { width: 30, height: 12 }, ...stroke(ranking, [[0, 6], [30, 6]], [[15, 6]]));
    const events = {
      onclick: () => {
        if (off.has(number)) off.delete(number);
        else off.add(number);
        switched();
      },
      onpointerenter: (event) => event.pointerType === "mouse" && !off.has(number) && focus(number),
      onpointerleave: () => focus(),
    };
    buttons.set(number, make("button", events, key, ranking.name + (ranking.yardstick ? " (yardstick)" : "")));
  }
  const showAll = () => {
    off.clear();
    switched();
  };
  const hideAll = () => {
    for (const number of present) off.add(number);
    switched();
  };
  const all = make("button", { onclick: showAll }, "Show all");
  const none = make("button", { onclick: hideAll }, "Hide all");
  draw();
  const help = "Click a ranking to switch it on or off, and point at a curve to read it. Or tab to a chart: ← and → move along a curve, and ↑ and ↓ to the next one. Bands are 95 % intervals, over samples or repeats, whichever is wider; among more than ten curves, only the one pointed at shows its band.";
  return [make("p", {}, better + help), make("div", { class: "legend" }, all, none, ...buttons.values()), panels];
}

function table(headings, rows) {
  const head = make("tr", {}, ...headings.map((heading) => make("th", {}, heading)));
  const body = rows.map(([name, cells]) => make("tr", {}, make("th", { scope: "row" }, name), ...cells));
  return signIfWide(make("div", { class: "scroll" }, make("table", {}, make("thead", {}, head), make("tbody", {}, ...body))));
}

async function agreement(choice) {
  const rows = choice ? (await part(choice - 1)).agreement : data.agreement;
  const taus = new Map(rows.flatMap(([a, b, tau]) => [[`${a} ${b}`, tau], [`${b} ${a}`, tau]]));
  const shown = [...new Set(rows.flatMap(([a, b]) => [a, b]))].sort((a, b) => a - b);
  const cell = (a, b) => {
    const tau = taus.get(`${a} ${b}`);
    if (tau === undefined) return make("td");
    const style = `background:rgba(${tau < 0 ? "213,94,0" : "0,104,165"},${Math.abs(tau)});color:${tau > 0.7 ? "#fff" : "#000"}`;
    return make("td", { style, title: `${data.rankings[a].name} and ${data.rankings[b].name}` }, tau.toFixed(2));
  };
  const body = shown.map((a, i) => [`${i + 1}. ${data.rankings[a].name}`, shown.map((b) => cell(a, b))]);
  const scenario = data.agreementCase ? `, in the scenario ${data.agreementCase}` : "";
  const help = `Kendall's τ-b between the scores of two rankings, over all nodes${scenario}. Columns are numbered like the rows.`;
  return [make("p", {}, help), table(["", ...shown.map((_, i) => i + 1)], body)];
}

async function topNodes(network) {
  const rows = new Map();
  const mark = (label) => {
    for (const cell of document.querySelectorAll("#top td")) cell.classList.toggle("same", cell.title === label);
  };
  for (const [ranking, rank, label] of (await part(network)).top) {
    if (!rows.has(ranking)) rows.set(ranking, []);
    rows.get(ranking)[rank - 1] = make("td", { title: label, onpointerenter: () => mark(label) }, label);
  }
  const places = Array.from({ length: Math.max(0, ...[...rows.values()].map((row) => row.length)) }, (_, i) => i + 1);
  const body = [...rows].map(([ranking, cells]) => [data.rankings[ranking].name, cells]);
  return [make("p", {}, "The first repeat. Point at a node to find it in the other rankings."), table(["ranking", ...places], body)];
}

document.querySelectorAll(".scroll").forEach(signIfWide);
const nothing = (section) => document.getElementById(section).append(make("p", {}, "None in this sweep."));
if (data.contests.length && data.large) {
  const choose = chooser("chart", "Network", data.networks, network);
  for (const link of document.querySelectorAll("[data-network]")) link.addEventListener("click", () => choose(+link.dataset.network));
} else if (data.contests.length) chooser("chart", "Measure", data.contests.map((contest) => contest.name), measure);
else if (!document.querySelector("#curves img")) nothing("curves");
if (data.agreement.length) chooser("agreement", "Network", ["Mean over networks", ...data.networks], agreement);
else nothing("agreement");
if (data.rankings.length) chooser("top", "Network", data.networks, topNodes);
else nothing("top");

for (const part of document.querySelectorAll("details[id]")) {
  part.open = chosen[part.id] ?? (part.open || location.hash === `#${part.id}`);
  part.addEventListener("toggle", () => remember(part.id, part.open));
}
// In MLflow's preview the page has no address to which a link could lead, so we scroll ourselves.
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const target = document.querySelector(link.getAttribute("href"));
    keepInHistory(`#${target.id}`); // before we scroll, so that Back returns to the link
    if (target.tagName === "DETAILS") target.open = true;
    target.scrollIntoView();
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
  });
}
addEventListener("popstate", () => keepInHistory());
