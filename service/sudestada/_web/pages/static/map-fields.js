// A forecast's values on nested grids, and the land, read at a place or at every pixel.
// The bytes are laid out as in sudestada_adapters/_map_values.py.

import { clamp, modulo } from "./map-view.js";

export const NO_VALUE = -1;
export const ICE = -2;
const RADIANS = Math.PI / 180;

// The node at or below a position along an axis, and the share of the way to the next. Null outside.
function bracket(position, count) {
  if (position < 0 || position > count - 1) return null;
  const node = Math.min(Math.floor(position), count - 2);
  return [node, position - node];
}
const rowAt = (grid, lat) => bracket((lat - grid.south) / grid.latStep, grid.rows);
const columnAt = (grid, lon) => bracket(modulo(lon - grid.west, 360) / grid.lonStep, grid.columns + grid.wraps);

// One part of the sea at one time. As in the point forecast, the finest grid with sea around a place gives its value.
export class Field {
  constructor(grids, bytes) {
    let offset = 0;
    const plane = (count) => new Int16Array(bytes, (offset += 2 * count) - 2 * count, count);
    this.grids = grids.map((grid) => {
      const [size, from, period] = [0, 1, 2].map(() => plane(grid.rows * grid.columns));
      return { ...grid, size, from, period };
    });
  }

  // Taken at the nodes. Otherwise, where a sea passes from one train to the other, both would look low between them.
  higherOf(other) {
    const higher = (grid, at) => ({ ...grid, size: grid.size.map((own, node) => Math.max(own, other.grids[at].size[node])) });
    return Object.assign(Object.create(Field.prototype), { grids: this.grids.map(higher) });
  }

  // {size, from, period}, where the last two may be NaN; or ICE, or NO_VALUE.
  at(lat, lon) {
    for (const grid of this.grids) {
      const [rows, columns] = [rowAt(grid, lat), columnAt(grid, lon)];
      if (!rows || !columns) continue;
      let [wet, ice, size, east, north, period, periods] = [0, 0, 0, 0, 0, 0, 0];
      for (const [up, right] of [[0, 0], [0, 1], [1, 0], [1, 1]]) {
        const node = (rows[0] + up) * grid.columns + ((columns[0] + right) % grid.columns);
        const weight = (up ? rows[1] : 1 - rows[1]) * (right ? columns[1] : 1 - columns[1]);
        if (grid.size[node] === ICE) ice += weight;
        if (grid.size[node] < 0) continue;
        wet += weight;
        size += weight * grid.size[node];
        const pull = grid.from[node] < 0 ? 0 : weight * grid.size[node] ** 2;
        east += pull * Math.sin(grid.from[node] * RADIANS);
        north += pull * Math.cos(grid.from[node] * RADIANS);
        if (grid.period[node] > 0) [period, periods] = [period + pull * grid.period[node], periods + pull];
      }
      if (ice > wet) return ICE;
      const from = east || north ? modulo(Math.atan2(east, north) / RADIANS, 360) : NaN;
      if (wet) return { size: size / wet / 100, from, period: period / periods / 10 };
    }
    return NO_VALUE;
  }

  // The size in hundredths, ICE or NO_VALUE at each of these latitudes by each of these longitudes.
  raster(lats, lons) {
    const values = new Int16Array(lats.length * lons.length).fill(NO_VALUE);
    for (const grid of this.grids) fillFrom(grid, lats, lons, values);
    return values;
  }
}

// Between two rows first and then along them, so that a pixel costs only a few sums.
function fillFrom(grid, lats, lons, values) {
  const brackets = lons.map((lon) => columnAt(grid, lon));
  const nodes = Int32Array.from(brackets, (found) => found?.[0] ?? -1);
  const shares = Float32Array.from(brackets, (found) => found?.[1]);
  const [sum, wet, ice] = [0, 1, 2].map(() => new Float32Array(grid.columns + 1));
  for (let y = 0; y < lats.length; y++) {
    const [row, up] = rowAt(grid, lats[y]) ?? [];
    if (row === undefined) continue;
    for (let column = 0; column <= grid.columns; column++) {
      const node = row * grid.columns + (column % grid.columns);
      const below = grid.size[node], above = grid.size[node + grid.columns];
      sum[column] = Math.max(below, 0) * (1 - up) + Math.max(above, 0) * up;
      wet[column] = (below >= 0 ? 1 - up : 0) + (above >= 0 ? up : 0);
      ice[column] = (below === ICE ? 1 - up : 0) + (above === ICE ? up : 0);
    }
    for (let x = 0, pixel = y * lons.length; x < lons.length; x++, pixel++) {
      const a = nodes[x], right = shares[x], left = 1 - right;
      if (a < 0 || values[pixel] !== NO_VALUE) continue;
      const weight = wet[a] * left + wet[a + 1] * right;
      if (ice[a] * left + ice[a + 1] * right > weight) values[pixel] = ICE;
      else if (weight > 0) values[pixel] = (sum[a] * left + sum[a + 1] * right) / weight + 0.5;
    }
  }
}

const [PER_DEGREE, LAND_ROWS, LAND_COLUMNS] = [10, 1801, 3600];

// The nearest node, and the weights of a quadratic spline on it and its neighbours, which rounds off the cells' corners.
function spline(position) {
  const node = Math.round(position), offset = position - node;
  return [node, (0.5 - offset) ** 2 / 2, 0.75 - offset ** 2, (0.5 + offset) ** 2 / 2];
}

export class Land {
  constructor(bytes) { this.bits = new Uint8Array(bytes); }

  #node(row, column) {
    const index = clamp(row, 0, LAND_ROWS - 1) * LAND_COLUMNS + ((column + LAND_COLUMNS) % LAND_COLUMNS);
    return (this.bits[index >> 3] >> (7 - (index & 7))) & 1;
  }

  at(lat, lon) { return this.#node(Math.round((lat + 90) * PER_DEGREE), Math.round(modulo(lon, 360) * PER_DEGREE)); }

  // 1 on land, at each of these latitudes by each of these longitudes, which rise.
  raster(lats, lons) {
    const land = new Uint8Array(lats.length * lons.length);
    if ((lons[1] - lons[0]) * PER_DEGREE < 1) return this.#smooth(lats, lons, land);
    const columns = Int32Array.from(lons, (lon) => Math.round(modulo(lon, 360) * PER_DEGREE));
    lats.forEach((lat, y) => {
      const row = Math.round((lat + 90) * PER_DEGREE);
      for (let x = 0; x < columns.length; x++) land[y * columns.length + x] = this.#node(row, columns[x]);
    });
    return land;
  }

  // For where a cell is larger than a pixel.
  #smooth(lats, lons, land) {
    const start = modulo(lons[0], 360) - lons[0];
    const splines = lons.map((lon) => spline((lon + start) * PER_DEGREE));
    const nodes = Int32Array.from(splines, ([node]) => node - splines[0][0]);
    const [west, middle, east] = [1, 2, 3].map((side) => Float32Array.from(splines, (weights) => weights[side]));
    const [line, first] = [new Float32Array(nodes.at(-1) + 3), splines[0][0] - 1];
    for (let y = 0; y < lats.length; y++) {
      const [row, south, own, north] = spline((lats[y] + 90) * PER_DEGREE);
      for (let at = 0; at < line.length; at++) {
        const column = first + at;
        line[at] = south * this.#node(row - 1, column) + own * this.#node(row, column) + north * this.#node(row + 1, column);
      }
      for (let x = 0; x < lons.length; x++) {
        const at = nodes[x];
        land[y * lons.length + x] = west[x] * line[at] + middle[x] * line[at + 1] + east[x] * line[at + 2] > 0.48 ? 1 : 0;
      }
    }
    return land;
  }
}
