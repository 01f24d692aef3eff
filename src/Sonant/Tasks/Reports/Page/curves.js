// Line charts of training and discovery.

const CHART = { width: 400, height: 230, left: 58, right: 386, top: 10, bottom: 192 };
const RUN_STYLES = 4;
const MOST_DOTS = 40;

/** Maps values, with some room around them, to a range of pixels. */
function scale(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = 0.04 * (most - least) || 0.05 * Math.abs(most) || 1;
  const [low, high] = [least - room, most + room];
  return { at: value => from + (to - from) * (value - low) / (high - low), ticks: ticks(low, high, 6) };
}

const figure = value => value.toLocaleString("en", { maximumSignificantDigits: 6 });

function drawChart({ title, step, lines }) {
  const points = lines.flatMap(line => line.points);
  const steps = [...new Set(points.map(point => point[0]))].sort((a, b) => a - b);
  const x = scale(steps, CHART.left, CHART.right);
  const y = scale(points.map(point => point[1]), CHART.bottom, CHART.top);
  const counts = points.every(point => Number.isInteger(point[1]));
  const rule = svg("line", { class: "rule", y1: CHART.top, y2: CHART.bottom });
  const readout = html("p", { class: "readout", "aria-live": "polite" });
  let shown;
  const show = index => {
    shown = Math.min(steps.length - 1, Math.max(0, index));
    const values = lines.map(line => line.points.findLast(point => point[0] === steps[shown]));
    fill(rule, { x1: x.at(steps[shown]), x2: x.at(steps[shown]) }, []);
    readout.textContent = `${step} ${steps[shown]}: ${values.map(point => (point ? figure(point[1]) : "–")).join(" · ")}`;
  };
  const point = event => {
    const box = event.currentTarget.getBoundingClientRect();
    const distances = steps.map(each => Math.abs(x.at(each) - (event.clientX - box.x) * CHART.width / box.width));
    show(distances.indexOf(Math.min(...distances)));
  };
  const move = event => show(shown + ({ ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0));
  const dot = ([at, value]) => svg("circle", { cx: x.at(at), cy: y.at(value), r: 2.2 });
  show(steps.length - 1);
  return html("figure", { class: "card chart" }, html("figcaption", {}, title), svg(
    "svg",
    {
      viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": title, tabindex: 0,
      onpointermove: point, onkeydown: move,
    },
    y.ticks.filter(value => !counts || Number.isInteger(value)).map(value => [
      svg("line", { class: "grid", x1: CHART.left, x2: CHART.right, y1: y.at(value), y2: y.at(value) }),
      svg("text", { x: CHART.left - 6, y: y.at(value) + 4, "text-anchor": "end" }, figure(value)),
    ]),
    x.ticks.filter(Number.isInteger).map(value =>
      svg("text", { x: x.at(value), y: CHART.bottom + 16, "text-anchor": "middle" }, value)),
    svg("text", { x: (CHART.left + CHART.right) / 2, y: CHART.height - 5, "text-anchor": "middle" }, step),
    rule,
    lines.map(line => svg(
      "g", { class: `run-${line.run % RUN_STYLES}` },
      svg("polyline", { points: line.points.map(([at, value]) => `${x.at(at)},${y.at(value)}`).join(" ") }),
      line.points.length > MOST_DOTS ? null : line.points.map(dot)))),
  readout);
}

function drawCurves({ runs, charts }) {
  const key = (name, run) => html("span", {}, svg(
    "svg", { class: `run-${run % RUN_STYLES}`, width: 28, height: 10 }, svg("polyline", { points: "0,5 28,5" })), " ", name);
  return [html("div", { class: "legend" }, runs.map(key)), html("div", { class: "charts" }, charts.map(drawChart))];
}
