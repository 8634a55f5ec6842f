// Drawing the map. A frame is {layer, fields}, with a field for each of the layer's parts.

import { ICE } from "./map-fields.js";
import { LAYERS, pixel } from "./map-layers.js";
import { clamp, modulo, wrapped } from "./map-view.js";

const MOST_PIXELS = { moving: 250e3, field: 900e3, land: 3e6 };
const [LEAST_WITH_ARROW, MOST_LABELLED] = [0.1, 40];

export const degrees = (value, sides, decimals) =>
  `${Math.abs(value).toFixed(decimals)}°${value % 180 ? sides[Number(value > 0)] : ""}`;

export class Painter {
  #sheets = {};

  constructor(canvas, view, land) {
    Object.assign(this, { canvas, view, land, pen: canvas.getContext("2d") });
  }

  // After a change of size or theme.
  reset() {
    const { canvas, view } = this;
    view.resize(canvas.clientWidth, canvas.clientHeight);
    [canvas.width, canvas.height] = [view.width, view.height].map((size) => Math.round(size * devicePixelRatio));
    const resolved = (name) => {
      canvas.style.color = `var(--${name})`;
      return getComputedStyle(canvas).color.match(/\d+/g).map(Number);
    };
    this.colours = Object.fromEntries(["land", "coast", "ice"].map((name) => [name, pixel(resolved(name))]));
    [this.paper, this.ink] = ["card", "ink"].map((name) => resolved(name).join(" "));
    this.em = parseFloat(getComputedStyle(canvas).fontSize);
    this.#sheets = {};
  }

  draw({ frame, observed, sites, picked, moving, aiming }) {
    const { pen, view, em } = this;
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: `${0.86 * em}px ${getComputedStyle(this.canvas).fontFamily}`, lineJoin: "round", lineCap: "round" });
    if (frame) this.#sheet("field", moving, frame, (...raster) => this.#shade(frame, ...raster));
    this.#sheet("land", moving, null, (...raster) => this.#coast(...raster));
    this.#graticule();
    frame?.fields.forEach((field, at) => this.#arrows(field, LAYERS[frame.layer][at].arrow, frame.fields.length > 1));
    this.#labels = [];
    if (observed) this.#observed(observed, frame?.layer === "total" && LAYERS.total[0].scale, moving);
    for (const site of sites) this.#site(site);
    if (picked) this.#cross(view.xOf(picked.lon), view.yOf(picked.lat), "#e0004d");
    if (aiming) this.#cross(view.width / 2, view.height / 2, "#000");
  }

  // A picture that is worked out pixel by pixel: again only when it would differ, and coarsely while the view moves.
  #sheet(name, moving, content, paint) {
    const { view } = this;
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS[moving ? "moving" : name] / view.width / view.height));
    const sheet = (this.#sheets[name] ??= { canvas: document.createElement("canvas") });
    const key = [view.lon, view.y, view.scale, density].join();
    if (sheet.key !== key || sheet.content !== content) {
      const [width, height] = [view.width, view.height].map((size) => Math.ceil(size * density));
      const lats = Array.from({ length: height }, (_, y) => view.latAt(((y + 0.5) * view.height) / height));
      const lons = Array.from({ length: width }, (_, x) => view.lonAt(((x + 0.5) * view.width) / width));
      const image = new ImageData(width, height);
      paint(lats, lons, new Uint32Array(image.data.buffer));
      Object.assign(sheet.canvas, { width, height }).getContext("2d").putImageData(image, 0, 0);
      Object.assign(sheet, { key, content });
    }
    this.pen.drawImage(sheet.canvas, 0, 0, view.width, view.height);
  }

  #shade(frame, lats, lons, pixels) {
    const [first, second] = frame.fields;
    const sizes = (frame.shaded ??= second ? first.higherOf(second) : first).raster(lats, lons);
    const [under, over] = second ? frame.fields.map((field) => field.raster(lats, lons)) : [sizes, sizes];
    const [below, above] = LAYERS[frame.layer].map(({ scale }) => scale.pixels);
    for (let at = 0; at < pixels.length; at++) {
      if (sizes[at] >= 0) pixels[at] = (over[at] > under[at] ? above : below)[sizes[at]];
      else if (sizes[at] === ICE) pixels[at] = this.colours.ice;
    }
  }

  #coast(lats, lons, pixels) {
    const [land, width, { coast, land: inland }] = [this.land.raster(lats, lons), lons.length, this.colours];
    for (let at = 0; at < pixels.length; at++) {
      if (!land[at]) continue;
      const x = at % width;
      const beside = (x > 0 && !land[at - 1]) || (x < width - 1 && !land[at + 1]);
      const across = (at >= width && !land[at - width]) || (at + width < land.length && !land[at + width]);
      pixels[at] = beside || across ? coast : inland;
    }
  }

  #graticule() {
    const { pen, view, em } = this;
    const step = [0.25, 0.5, 1, 2, 5, 10, 20, 30].find((size) => size * view.scale > 6 * em) ?? 60;
    const multiples = (from, to) =>
      Array.from({ length: Math.floor(to / step) - Math.floor(from / step) }, (_, at) => (Math.floor(from / step) + 1 + at) * step);
    const decimals = step < 1 ? 2 : 0;
    Object.assign(pen, { fillStyle: "rgb(140 140 140 / .35)", textBaseline: "middle" });
    const texts = [];
    for (const lon of multiples(view.lonAt(0), view.lonAt(view.width))) {
      pen.fillRect(Math.round(view.xOf(lon)), 0, 1, view.height);
      texts.push([degrees(wrapped(lon), "WE", decimals), view.xOf(lon) + 3, view.height - 0.7 * em]);
    }
    for (const lat of multiples(view.latAt(view.height - 2 * em), view.latAt(0))) {
      pen.fillRect(0, Math.round(view.yOf(lat)), view.width, 1);
      texts.push([degrees(lat, "SN", decimals), 4, view.yOf(lat)]);
    }
    for (const text of texts) this.#text(...text);
  }

  // On a lattice that moves with the map. Where two trains cross, each arrow's length tells its height.
  #arrows(field, { core, edge }, bySize) {
    const { view, em } = this;
    const [gap, path] = [(bySize ? 3 : 2.5) * em, new Path2D()];
    for (let y = modulo(view.y * view.scale, gap); y < view.height - 1.5 * em; y += gap) {
      for (let x = modulo(-view.lon * view.scale, gap); x < view.width; x += gap) {
        const [lat, lon] = [view.latAt(y), view.lonAt(x)];
        const { size, from } = this.land.at(lat, lon) ? {} : field.at(lat, lon);
        if (!(size >= LEAST_WITH_ARROW && from >= 0)) continue;
        const half = bySize ? Math.min(0.3 + 0.42 * Math.sqrt(size), 1.4) * em : 0.65 * em;
        const along = (turn, length) => {
          const angle = ((from + 180 + turn) * Math.PI) / 180;
          return [length * Math.sin(angle), -length * Math.cos(angle)];
        };
        const [right, down] = along(0, half);
        for (const [dx, dy] of [along(180, 2 * half), along(152, 0.45 * em), along(-152, 0.45 * em)]) {
          path.moveTo(x + right, y + down);
          path.lineTo(x + right + dx, y + down + dy);
        }
      }
    }
    this.#stroke(path, edge, 0.22 * em);
    this.#stroke(path, core, 0.1 * em);
  }

  // They measure the whole sea, so only that layer's scale fits them.
  #observed({ buoys, tracks }, scale, moving) {
    const { pen, em } = this;
    const size = em * clamp(this.view.scale / 12, 0.55, 1);
    const dots = (reports, radius, colour) => {
      for (const { x, y, hs } of reports) {
        pen.fillStyle = colour ?? (scale ? scale.colour(hs) : "#fff");
        pen.beginPath();
        pen.arc(x, y, radius * size, 0, 2 * Math.PI);
        pen.fill();
      }
    };
    const [points, moored] = [this.inView(tracks, (moving ? 0.7 : 0.2) * em), this.inView(buoys)];
    for (const ring of [[0.38, "#fff"], [0.31, "#000"], [0.23]]) dots(points, ...ring);
    for (const ring of [[0.62, "#fff"], [0.52, "#000"], [0.4]]) dots(moored, ...ring);
    for (const { x, y, hs } of moored.length <= MOST_LABELLED ? moored : []) this.#label(`${hs.toFixed(1)} m`, x + 0.8 * em, y);
  }

  // With `x` and `y`. Those within `gap` of the one before are left out.
  inView(places, gap = 0) {
    const [{ view }, shown] = [this, []];
    for (const place of places) {
      const [x, y, last] = [view.xOf(place.lon), view.yOf(place.lat), shown.at(-1)];
      const within = x >= 0 && x <= view.width && y >= 0 && y <= view.height;
      if (within && !(last && Math.hypot(x - last.x, y - last.y) < gap)) shown.push({ ...place, x, y });
    }
    return shown;
  }

  #site({ name, lat, lon }) {
    const { pen, view, em } = this;
    const [x, y, size] = [view.xOf(lon), view.yOf(lat), 0.42 * em];
    const diamond = new Path2D(`M${x - size} ${y}L${x} ${y - size}L${x + size} ${y}L${x} ${y + size}Z`);
    this.#stroke(diamond, "#000", 0.2 * em);
    pen.fillStyle = "#fff";
    pen.fill(diamond);
    const left = x - 0.8 * em - pen.measureText(name).width;
    this.#label(name, left > 0 ? left : x + 0.8 * em, y);
  }

  #cross(x, y, colour) {
    const arm = 0.8 * this.em;
    const path = new Path2D(`M${x - arm} ${y}h${2 * arm}M${x} ${y - arm}v${2 * arm}`);
    this.#stroke(path, "#fff", 0.4 * this.em);
    this.#stroke(path, colour, 0.18 * this.em);
  }

  #labels = [];

  // Unless it would cover an earlier one.
  #label(text, x, y) {
    const right = x + this.pen.measureText(text).width;
    if (this.#labels.some((other) => x < other.right && other.x < right && Math.abs(y - other.y) < 1.1 * this.em)) return;
    this.#labels.push({ x, y, right });
    this.#text(text, x, y);
  }

  #text(text, x, y) {
    const { pen, em } = this;
    pen.fillStyle = `rgb(${this.paper} / .82)`;
    pen.fillRect(x - 0.15 * em, y - 0.55 * em, pen.measureText(text).width + 0.3 * em, 1.05 * em);
    pen.fillStyle = `rgb(${this.ink})`;
    pen.fillText(text, x, y);
  }

  #stroke(path, strokeStyle, lineWidth) {
    Object.assign(this.pen, { strokeStyle, lineWidth }).stroke(path);
  }
}
