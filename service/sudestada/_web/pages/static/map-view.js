// Which part of the Earth a canvas shows, and the gestures that move it.
// The projection is Mercator's, on which directions are true. The world repeats east and west.

const RADIANS = Math.PI / 180;
const POLE = 180;
const CLOSEST = 500;
const CLICK_SLACK = 6;

export const modulo = (value, size) => ((value % size) + size) % size;
export const wrapped = (lon) => modulo(lon + 180, 360) - 180;
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const northing = (lat) => Math.asinh(Math.tan(clamp(lat, -85, 85) * RADIANS)) / RADIANS;
const latitude = (y) => Math.atan(Math.sinh(y * RADIANS)) / RADIANS;

export class View {
  lon = 0;
  y = 0;
  scale = 1; // CSS pixels to a degree of longitude
  width = 1;
  height = 1;

  get lat() { return latitude(this.y); }
  lonAt(x) { return this.lon + (x - this.width / 2) / this.scale; }
  latAt(y) { return latitude(this.y - (y - this.height / 2) / this.scale); }
  xOf(lon) { return this.width / 2 + wrapped(lon - this.lon) * this.scale; }
  yOf(lat) { return this.height / 2 - (northing(lat) - this.y) * this.scale; }

  // Never more than the whole world across, so that each place is drawn once.
  #limited(scale) { return clamp(scale, this.width / 360, CLOSEST); }

  #set(lon, y, scale) {
    this.scale = this.#limited(scale);
    const reach = Math.max(POLE - this.height / 2 / this.scale, 0);
    [this.lon, this.y] = [wrapped(lon), clamp(y, -reach, reach)];
  }

  resize(width, height) {
    [this.width, this.height] = [width, height];
    this.pan(0, 0);
  }

  centre(lat, lon, scale = this.scale) { this.#set(lon, northing(lat), scale); }
  pan(right, down) { this.#set(this.lon - right / this.scale, this.y + down / this.scale, this.scale); }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = this.#limited(this.scale * factor);
    const shift = 1 / this.scale - 1 / scale;
    this.#set(this.lon + (x - this.width / 2) * shift, this.y - (y - this.height / 2) * shift, scale);
  }

  fit({ south, north, west, east }) {
    const [low, high] = [northing(south), northing(north)];
    this.#set((west + east) / 2, (low + high) / 2, Math.min(this.width / (east - west), this.height / (high - low)));
  }
}

// Mouse, pen and fingers. `moved()` follows each change of the view; `hover` and `pick` get a place on the canvas.
export function listen(canvas, view, { moved, hover, pick }) {
  const down = new Map();
  let travelled = 0;
  const place = ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const grip = () => {
    const [a, b = a] = down.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, gap: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = down.size ? Infinity : 0;
    down.set(event.pointerId, place(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!down.has(event.pointerId)) return hover(place(event));
    const before = grip();
    down.set(event.pointerId, place(event));
    const { x, y, gap } = grip();
    travelled += Math.hypot(x - before.x, y - before.y);
    view.pan(x - before.x, y - before.y);
    if (gap && before.gap) view.zoom(gap / before.gap, x, y);
    hover(null);
    moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (down.delete(event.pointerId) && travelled < CLICK_SLACK) pick(place(event));
  });
  canvas.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { x, y } = place(event);
    view.zoom(2 ** clamp(-event.deltaY / (event.deltaMode ? 8 : 250), -1, 1), x, y);
    moved();
  }, { passive: false });
}
