// The panel from above and to scale, coloured by its stress. x runs to the right and y upward.

import { number, ticks } from "./dom.js";

// The lightness falls evenly, so the order of the colours does not depend on seeing their hue.
const COLOURS = [[255, 250, 220], [253, 205, 120], [240, 130, 70], [185, 55, 85], [95, 20, 100], [15, 10, 50]];
const MARGIN = { left: 46, right: 78, top: 10, bottom: 36 };

function colour(share) {
  const place = Math.min(Math.max(share, 0), 1) * (COLOURS.length - 1), k = Math.min(Math.floor(place), COLOURS.length - 2);
  return COLOURS[k].map((low, channel) => Math.round(low + (place - k) * (COLOURS[k + 1][channel] - low)));
}

/** For each of `count` even steps along an axis, the interval that holds it and its share of that interval. */
function intervals(axis, count) {
  let k = 0;
  return Array.from({ length: count }, (_, pixel) => {
    const at = axis[0] + ((pixel + 0.5) / count) * (axis.at(-1) - axis[0]);
    while (k < axis.length - 2 && axis[k + 1] < at) k++;
    return [k, (at - axis[k]) / (axis[k + 1] - axis[k])];
  });
}

function picture({ x, y, stress }, top, width, height) {
  const image = new ImageData(width, height), columns = intervals(x, width), palette = Array.from({ length: 256 }, (_, k) => [...colour(k / 255), 255]);
  intervals(y, height).forEach(([j, v], row) => columns.forEach(([i, u], column) => {
    const value = (1 - u) * ((1 - v) * stress[i][j] + v * stress[i][j + 1]) + u * ((1 - v) * stress[i + 1][j] + v * stress[i + 1][j + 1]);
    image.data.set(palette[Math.min(Math.round((255 * value) / top), 255) || 0], 4 * ((height - 1 - row) * width + column));
  }));
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

export class StressMap {
  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.shown && this.draw(this.shown)).observe(canvas);
  }

  /** The point of the panel at a mouse event, or null if the event is off the panel. */
  pointAt(event) {
    const { left, bottom, scale, x, y } = this.frame;
    const point = { x: x[0] + (event.offsetX - left) / scale, y: y[0] + (bottom - event.offsetY) / scale };
    return point.x >= x[0] && point.x <= x.at(-1) && point.y >= y[0] && point.y <= y.at(-1) ? point : null;
  }

  /** `members` are points on the stiffeners with their greatest stress, which colours them unless `isInstant`. */
  draw(shown) {
    const { grid, members, top, point, isInstant } = (this.shown = shown), { x, y } = grid, { canvas } = this;
    const room = [canvas.clientWidth - MARGIN.left - MARGIN.right, canvas.clientHeight - MARGIN.top - MARGIN.bottom];
    if (Math.min(...room) < 10) return;
    const scale = Math.min(room[0] / (x.at(-1) - x[0]), room[1] / (y.at(-1) - y[0]));
    const [width, height] = [x, y].map((axis) => Math.max(Math.round(scale * (axis.at(-1) - axis[0])), 2));
    const left = MARGIN.left + (room[0] - width) / 2, bottom = MARGIN.top + (room[1] + height) / 2;
    const [across, up] = [(at) => left + scale * (at - x[0]), (at) => bottom - scale * (at - y[0])];
    this.frame = { left, bottom, scale, x, y };
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.drawImage(picture(grid, top, Math.ceil(width / 2), Math.ceil(height / 2)), left, bottom - height, width, height);
    Object.assign(pen, { font: "12px system-ui, sans-serif", strokeStyle: "#1c2430", textBaseline: "middle" });
    pen.strokeRect(left, bottom - height, width, height);
    pen.lineWidth = 0.5;
    for (const [a, b, stress] of members) {
      pen.fillStyle = isInstant ? "#fff" : `rgb(${colour(stress / top)})`;
      pen.beginPath();
      pen.arc(across(a), up(b), members.length > 600 ? 1.5 : 2.2, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
    const write = (text, a, b, textAlign) => Object.assign(pen, { fillStyle: "#55606e", textAlign }).fillText(text, a, b);
    for (const at of ticks(x[0], x.at(-1), Math.max(width / 60, 1))) write(number(at, 6), across(at), bottom + 11, "center");
    for (const at of ticks(y[0], y.at(-1), Math.max(height / 50, 1))) write(number(at, 6), left - 7, up(at), "right");
    write("x forward and y to port (m)", left + width / 2, bottom + 27, "center");
    const bar = { left: left + width + 16, top: MARGIN.top + 18, height: room[1] - 18 };
    for (let row = 0; row < bar.height; row++) {
      pen.fillStyle = `rgb(${colour(1 - row / bar.height)})`;
      pen.fillRect(bar.left, bar.top + row, 12, 1.5);
    }
    write("MPa", bar.left, MARGIN.top + 4, "left");
    for (const level of ticks(0, top, 6)) write(number(level), bar.left + 17, bar.top + bar.height * (1 - level / top), "left");
    for (const [strokeStyle, lineWidth] of [["#fff", 5], ["#005a94", 2.5]]) {
      Object.assign(pen, { strokeStyle, lineWidth }).beginPath();
      pen.arc(across(point.x), up(point.y), 8, 0, 2 * Math.PI);
      pen.stroke();
    }
  }
}
