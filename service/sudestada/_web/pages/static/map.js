// The wave map's controls, and what they load. The address's fragment keeps the view, the layer, the time and the point.

import { Field, ICE, Land, NO_VALUE } from "./map-fields.js";
import { LAYERS } from "./map-layers.js";
import { degrees, Painter } from "./map-painter.js";
import { clamp, listen, View, wrapped } from "./map-view.js";

const [FIELDS_KEPT, STEP_MS, SETTLE_MS, CHECK_MS] = [24, 350, 150, 60e3];
const element = (id) => document.getElementById(id);
const [root, slider] = [element("map"), element("step")];
const [setup, words] = [root.dataset.setup, root.dataset.words].map((text) => JSON.parse(text));
const canvas = root.querySelector("canvas");
const view = new View();
const scene = { frame: null, observed: null, sites: setup.sites, picked: null, moving: false, aiming: false };
const remembered = new URLSearchParams(location.hash.slice(1));
const utc = (time) => `${time.slice(0, 10)} ${time.slice(11, 16)} UTC`;

function complain(text) {
  Object.assign(element("map-problem"), { textContent: text, hidden: !text });
}

async function get(address) {
  const answer = await fetch(address);
  if (!answer.ok || answer.redirected) throw new Error(`${answer.status}: ${address}`);
  return answer;
}
const bytes = async (address) => (await get(address)).arrayBuffer();

const land = new Land(await bytes(setup.land).catch((error) => { complain(words.failed); throw error; }));
const painter = new Painter(canvas, view, land);

let [drawing, settling, saving, hovered] = [0, 0, 0, null];
function redraw() {
  drawing ||= requestAnimationFrame(() => {
    drawing = 0;
    painter.draw(scene);
    readOut(scene.aiming ? { x: view.width / 2, y: view.height / 2 } : hovered);
  });
}

function remember(name, value) {
  remembered.set(name, value);
  clearTimeout(saving); // browsers limit how often the address may change
  saving = setTimeout(() => history.replaceState(null, "", `#${decodeURIComponent(remembered)}`), SETTLE_MS);
}

function moved() {
  scene.moving = true;
  clearTimeout(settling);
  settling = setTimeout(() => { scene.moving = false; redraw(); }, SETTLE_MS);
  root.dataset.view = [view.lat, view.lon, view.scale].map((value) => value.toFixed(3));
  remember("view", root.dataset.view);
  redraw();
}

const fields = new Map();
function fieldOf(part, step) {
  const address = `${setup.field}&part=${part}&step=${step}`;
  if (!fields.has(address)) {
    fields.set(address, bytes(address).then((data) => new Field(setup.grids, data)));
    fields.get(address).catch(() => fields.delete(address));
    if (fields.size > FIELDS_KEPT) fields.delete(fields.keys().next().value);
  }
  return fields.get(address);
}
const fieldsOf = (layer, step) => Promise.all(LAYERS[layer].map(({ part }) => fieldOf(part, step)));

// The time and the legend change only together with the picture. One frame loads at a time, however fast the slider goes.
let loading = null;
const show = () => (loading ??= catchUp().finally(() => (loading = null)));
async function catchUp() {
  const wanted = () => ({ layer: element("layer").value, step: slider.valueAsNumber });
  for (let shown = {}; shown.layer !== wanted().layer || shown.step !== wanted().step; ) {
    shown = wanted();
    scene.frame = await fieldsOf(shown.layer, shown.step).then((fields) => ({ ...shown, fields }), () => null);
    complain(scene.frame ? "" : words.failed);
    describe(shown);
    observe();
  }
}

function describe({ layer, step }) {
  const time = setup.times[step];
  const weekday = new Date(time).toLocaleDateString(document.documentElement.lang, { weekday: "short", timeZone: "UTC" });
  element("valid").textContent = slider.ariaValueText = `${weekday} ${utc(time)}`;
  element("lead").textContent = `+${(Date.parse(time) - Date.parse(setup.cycle)) / 3600e3} h`;
  element("legend").replaceChildren(...LAYERS[layer].map(({ scale }) => scale.legend(words)));
  for (const item of root.querySelectorAll("[data-layers]")) item.hidden = !item.dataset.layers.split(" ").includes(layer);
  Object.assign(root.dataset, { time, layer });
  markTime();
}

// They never hold up the forecast, and are never left over from another time.
let observing = false;
async function observe() {
  const wanted = () => element("observed").checked && root.dataset.time;
  if (scene.observed?.time !== wanted()) [scene.observed, element("counts").textContent] = [null, ""];
  redraw();
  const time = wanted();
  if (!time || observing) return;
  observing = true;
  const found = await reportsAt(time).catch(() => null);
  observing = false;
  if (time !== wanted()) return observe();
  const [buoys, tracks] = [found?.buoys.length, new Set(found?.tracks.map(({ name }) => name)).size];
  const counts = buoys || tracks ? words.counts.replace("{buoys}", buoys).replace("{tracks}", tracks) : words.none;
  [scene.observed, element("counts").textContent] = [found, found ? counts : words.unread];
  redraw();
}

async function reportsAt(time) {
  const isToCome = Date.parse(time) > Date.parse(setup.observedUntil) + performance.now();
  const found = isToCome ? { buoys: [], tracks: [] } : await (await get(`/waves/map/observed?time=${time}`)).json();
  const named = (rows) => rows.map(([name, time, lat, lon, hs]) => ({ name, time, lat, lon, hs }));
  return { time, buoys: named(found.buoys), tracks: named(found.tracks) };
}

function nearest(places = [], { x, y }) {
  const distance = (place) => Math.hypot(place.x - x, place.y - y);
  return painter.inView(places).filter((place) => distance(place) < 0.8 * painter.em).sort((a, b) => distance(a) - distance(b))[0];
}

function inWords(part, value) {
  if (value === ICE || value === NO_VALUE) return value === ICE ? words.ice : words.outside;
  const { size, from, period } = value;
  const bearing = from >= 0 && `${words.from} ${setup.compass[Math.round(from / 22.5) % 16]} ${`${Math.round(from) % 360}`.padStart(3, "0")}°`;
  const height = `${words[part]} ${size.toFixed(1)} ${part === "wind" ? "m/s" : "m"}`;
  return [height, period && `Tp ${period.toFixed(0)} s`, bearing].filter(Boolean).join(", ");
}

function readOut(place) {
  element("readout").hidden = !(place && scene.frame);
  if (element("readout").hidden) return;
  const [lat, lon] = [view.latAt(place.y), wrapped(view.lonAt(place.x))];
  const values = scene.frame.fields.map((field, at) => inWords(LAYERS[scene.frame.layer][at].part, field.at(lat, lon)));
  const report = nearest(scene.observed?.buoys, place) ?? nearest(scene.observed?.tracks, place);
  element("readout").textContent = [
    `${degrees(lat, "SN", 2)} ${degrees(lon, "WE", 2)}`,
    ...new Set(land.at(lat, lon) ? [words.land] : values),
    ...(report ? [`${report.name}: Hs ${words.observed} ${report.hs.toFixed(1)} m, ${utc(report.time)}`] : []),
  ].join("\n");
}

function pick(place) {
  const [buoy, site] = [nearest(scene.observed?.buoys, place), nearest(setup.sites, place)];
  if (site && !buoy) return location.assign(site.link);
  forecastAt(buoy?.lat ?? view.latAt(place.y), buoy?.lon ?? view.lonAt(place.x), buoy?.name);
  if (element("point").getBoundingClientRect().top > innerHeight - 100) scrollBy({ top: innerHeight / 2, behavior: "smooth" });
}

async function forecastAt(latitude, longitude, buoy) {
  const [lat, lon] = [latitude, wrapped(longitude)].map((value) => Number(value.toFixed(2)));
  const [panel, form, picked] = [element("point"), element("position"), (scene.picked = { lat, lon })];
  [form.lat.value, form.lon.value, panel.ariaBusy] = [lat, lon, "true"];
  remember("pick", [lat, lon]);
  redraw();
  const address = `${setup.point}&${new URLSearchParams({ lat, lon, ...(buoy && { buoy }) })}`;
  const text = await get(address).then((answer) => answer.text()).catch(() => "");
  if (scene.picked !== picked) return;
  panel.replaceChildren(...(new DOMParser().parseFromString(text, "text/html").getElementById("point")?.childNodes ?? [words.failed]));
  panel.ariaBusy = "false";
  markTime();
}

function markTime() {
  for (const row of element("point").querySelectorAll("tr[data-time]")) {
    row.ariaCurrent = row.dataset.time === root.dataset.time ? "time" : null;
    if (row.ariaCurrent) row.closest(".scroll").scrollTop = row.offsetTop - 3 * row.offsetHeight;
  }
}

function goTo(step) {
  slider.value = clamp(step, 0, setup.times.length - 1);
  remember("time", setup.times[slider.value]);
  return show();
}

let playing = null;
async function togglePlay() {
  const turn = (playing = playing ? null : {});
  Object.assign(element("play"), { textContent: playing ? words.pause : words.play, ariaPressed: String(Boolean(playing)) });
  while (turn && playing === turn) {
    const next = (slider.valueAsNumber + 1) % setup.times.length;
    await Promise.all([goTo(next), new Promise((resume) => setTimeout(resume, STEP_MS))]);
    if (!scene.frame && playing === turn) togglePlay();
  }
}

function showWhole() {
  const { south, west, rows, columns, latStep, lonStep, wraps } = setup.grids.at(-1);
  view.fit({ south, west, north: south + (rows - 1) * latStep, east: west + (columns - 1) * lonStep });
  const finest = setup.grids[0];
  if (wraps) view.centre(view.lat, finest.west + (finest.columns * finest.lonStep) / 2);
}

const moving = (change) => () => { change(); moved(); };
const stepping = (count) => () => goTo(slider.valueAsNumber + count);
const panning = (right, down) => moving(() => view.pan((right * view.width) / 10, (down * view.height) / 10));
const [zoomIn, zoomOut, whole] = [moving(() => view.zoom(1.6)), moving(() => view.zoom(1 / 1.6)), moving(showWhole)];
const BUTTONS = { "zoom-in": zoomIn, "zoom-out": zoomOut, "zoom-whole": whole, play: togglePlay, earlier: stepping(-1), later: stepping(1) };
const KEYS = {
  ArrowLeft: panning(1, 0), ArrowRight: panning(-1, 0), ArrowUp: panning(0, 1), ArrowDown: panning(0, -1),
  "+": zoomIn, "=": zoomIn, "-": zoomOut, Home: whole, " ": togglePlay, ",": stepping(-1), ".": stepping(1),
  Enter: () => pick({ x: view.width / 2, y: view.height / 2 }),
};
const aim = (aiming) => { scene.aiming = aiming; redraw(); };

for (const [id, action] of Object.entries(BUTTONS)) element(id).addEventListener("click", action);
canvas.addEventListener("keydown", (event) => {
  if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  aim(true);
  KEYS[event.key]();
});
for (const name of ["blur", "pointermove"]) canvas.addEventListener(name, () => scene.aiming && aim(false));
listen(canvas, view, { moved, pick, hover: (place) => readOut((hovered = place)) });
slider.addEventListener("input", stepping(0));
element("layer").addEventListener("change", ({ target }) => { remember("layer", target.value); show(); });
element("observed").addEventListener("change", observe);
element("position").addEventListener("submit", (event) => {
  event.preventDefault();
  const [lat, lon] = [event.target.lat.valueAsNumber, event.target.lon.valueAsNumber];
  moving(() => view.centre(lat, lon))();
  forecastAt(lat, lon);
});

function restore() {
  const numbers = (name, count) => {
    const found = remembered.get(name)?.split(",").map(Number);
    return found?.length === count && found.every(Number.isFinite) && Math.abs(found[0]) <= 90 ? found : null;
  };
  showWhole();
  if (numbers("view", 3)) view.centre(...numbers("view", 3));
  if (numbers("pick", 2)) forecastAt(...numbers("pick", 2));
  if ([...element("layer").options].some(({ value }) => value === remembered.get("layer"))) element("layer").value = remembered.get("layer");
  slider.value = setup.times.includes(remembered.get("time")) ? setup.times.indexOf(remembered.get("time")) : setup.step;
}

// A page that is left open takes up a new cycle, or says that it cannot tell. Untouched, it follows the clock.
async function keepUp() {
  const state = await get(setup.state).then((answer) => answer.json()).catch(() => null);
  if (state && state.version !== setup.version) return location.reload();
  complain(state ? "" : words.offline);
  if (state && !remembered.has("time")) slider.value = state.step;
  if (state) show();
}

const refit = () => { painter.reset(); redraw(); };
painter.reset();
restore();
show();
new ResizeObserver(refit).observe(canvas);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refit);
setInterval(keepUp, CHECK_MS);
