// What each layer shows, in which colours. Every scale changes steadily in lightness, so hue is never needed to read it.

const VIRIDIS = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"];
const BLUES = ["#dcebf7", "#9ecae1", "#4f9bcb", "#1c62a8", "#08265a"];
const ORANGES = ["#fee3c3", "#fdb06b", "#f2701d", "#b83f02", "#5e1f04"];
const HEIGHTS = [0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 9, 11];
const TRAIN_HEIGHTS = [0, 0.5, 1, 1.5, 2, 3, 4, 6, 9];
const SPEEDS = [0, 2, 4, 6, 8, 10, 12, 14, 17, 21, 25, 29, 33];

// A colour as a pixel of an ImageData.
export const pixel = ([red, green, blue]) => new Uint32Array(Uint8Array.of(red, green, blue, 255).buffer)[0];

class Scale {
  // Each band starts at one of the bounds. The last has no end.
  constructor(word, unit, bounds, stops) {
    const channels = stops.map((stop) => [1, 3, 5].map((at) => parseInt(stop.slice(at, at + 2), 16)));
    const colours = bounds.map((_, band) => {
      const place = (band / (bounds.length - 1)) * (stops.length - 1);
      const [low, high] = [channels[Math.floor(place)], channels[Math.ceil(place)]];
      return low.map((value, at) => Math.round(value + (high[at] - value) * (place % 1)));
    });
    Object.assign(this, { word, unit, bounds, css: colours.map((colour) => `rgb(${colour})`) });
    this.pixels = new Uint32Array(2 ** 15); // by value in hundredths
    bounds.forEach((bound, band) => this.pixels.fill(pixel(colours[band]), 100 * bound));
  }

  colour(value) { return this.css[this.bounds.findLastIndex((bound) => bound <= value)]; }

  legend(words) {
    const [box, bands] = ["div", "ol"].map((tag) => document.createElement(tag));
    this.bounds.forEach((bound, band) => {
      const item = bands.appendChild(document.createElement("li"));
      item.style.borderColor = this.css[band];
      item.appendChild(document.createElement("span")).textContent = bound;
    });
    box.append(`${words[this.word]} (${this.unit})`, bands);
    return box;
  }
}

const WHITE = { core: "#fff", edge: "rgb(0 0 0 / .55)" };
const BLACK = { core: "#000", edge: "rgb(255 255 255 / .6)" };
const plain = (part, word) => [{ part, scale: new Scale(word, "m", HEIGHTS, VIRIDIS), arrow: WHITE }];

// Where a layer has two parts, the second is shaded wherever it is the higher.
export const LAYERS = {
  total: plain("total", "height"),
  windsea: plain("windsea", "windsea"),
  swell: plain("swell", "swell"),
  trains: [
    { part: "swell", scale: new Scale("swell", "m", TRAIN_HEIGHTS, BLUES), arrow: WHITE },
    { part: "windsea", scale: new Scale("higher", "m", TRAIN_HEIGHTS, ORANGES), arrow: BLACK },
  ],
  wind: [{ part: "wind", scale: new Scale("wind", "m/s", SPEEDS, VIRIDIS), arrow: WHITE }],
};
