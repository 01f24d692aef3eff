// Draws the section of training curves: an SVG line chart for each stage and measure, with a line for each run.

/* global clamp, html, indexOfNearest, roundTicks, setAttributes, svg */
/* exported drawCurves */

// The size of a chart and the edges of its plotting area, in the pixels of its viewBox.
const CHART = { width: 400, height: 230, left: 58, right: 386, top: 10, bottom: 192 };
const TICKS_PER_AXIS = 6;

// The style sheet has this many line styles, with the classes run-0, run-1 and so on.
const RUN_STYLE_COUNT = 4;

// A line with more points than this is drawn without dots.
const MAX_DOTS = 40;

/**
 * Creates a linear axis that covers the values, with some padding at each end.
 * @param {number[]} values
 * @param {number} lowPixel The position of the axis's low end.
 * @param {number} highPixel The position of the axis's high end.
 * @returns {Axis}
 */
function createAxis(values, lowPixel, highPixel) {
  const min = Math.min(...values);
  const max = Math.max(...values);

  // The padding is 4% of the range. If all the values are equal it is 5% of the value, and if they are all zero it is 1.
  const padding = 0.04 * (max - min) || 0.05 * Math.abs(max) || 1;
  const low = min - padding;
  const high = max + padding;
  return {
    toPixel: value => lowPixel + (highPixel - lowPixel) * (value - low) / (high - low),
    ticks: roundTicks(low, high, TICKS_PER_AXIS),
  };
}

/** @param {number} value */
function formatValue(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 6 });
}

/** @param {number} run */
function runClassName(run) {
  return `run-${run % RUN_STYLE_COUNT}`;
}

/**
 * Draws the labels and grid lines of the vertical axis.
 * @param {Axis} axis
 * @param {boolean} integersOnly Leaves out fractional ticks, for a measure that is a count.
 */
function drawValueAxis(axis, integersOnly) {
  const ticks = integersOnly ? axis.ticks.filter(Number.isInteger) : axis.ticks;
  return ticks.map(value => {
    const y = axis.toPixel(value);
    return [
      svg("line", { class: "grid", x1: CHART.left, x2: CHART.right, y1: y, y2: y }),
      svg("text", { x: CHART.left - 6, y: y + 4, "text-anchor": "end" }, formatValue(value)),
    ];
  });
}

/**
 * Draws the labels and the title of the horizontal axis.
 * @param {Axis} axis
 * @param {string} title
 */
function drawStepAxis(axis, title) {
  const labels = axis.ticks.filter(Number.isInteger)
    .map(step => svg("text", { x: axis.toPixel(step), y: CHART.bottom + 16, "text-anchor": "middle" }, step));
  return [labels, svg("text", { x: (CHART.left + CHART.right) / 2, y: CHART.height - 5, "text-anchor": "middle" }, title)];
}

/**
 * @param {ChartLine} line
 * @param {Axis} stepAxis
 * @param {Axis} valueAxis
 */
function drawLine(line, stepAxis, valueAxis) {
  const pixels = line.points.map(([step, value]) => ({ x: stepAxis.toPixel(step), y: valueAxis.toPixel(value) }));
  const polyline = svg("polyline", { points: pixels.map(({ x, y }) => `${x},${y}`).join(" ") });
  const dots = pixels.length <= MAX_DOTS ? pixels.map(({ x, y }) => svg("circle", { cx: x, cy: y, r: 2.2 })) : null;
  return svg("g", { class: runClassName(line.run) }, polyline, dots);
}

/**
 * Creates a chart's cursor: a vertical rule at one step, and a line of text with each run's value there. It starts at the last
 * step, and the two listeners move it.
 * @param {Chart} chart
 * @param {number[]} steps The distinct steps of all the lines, in order.
 * @param {Axis} stepAxis
 */
function createChartCursor(chart, steps, stepAxis) {
  const rule = svg("line", { class: "rule", y1: CHART.top, y2: CHART.bottom });
  const readout = html("p", { class: "readout", "aria-live": "polite" });
  let stepIndex = 0;

  /** @param {number} index */
  function moveTo(index) {
    stepIndex = clamp(index, 0, steps.length - 1);
    const step = steps[stepIndex];
    const values = chart.lines.map(line => {
      const point = line.points.findLast(([pointStep]) => pointStep === step);
      return point ? formatValue(point[1]) : "–";
    });
    setAttributes(rule, { x1: stepAxis.toPixel(step), x2: stepAxis.toPixel(step) });
    readout.textContent = `${chart.step} ${step}: ${values.join(" · ")}`;
  }

  /** @param {PointerEvent} event */
  function onPointerMove(event) {
    const box = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
    const pointerX = (event.clientX - box.x) * CHART.width / box.width;
    moveTo(indexOfNearest(steps.map(stepAxis.toPixel), pointerX));
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    if (event.key === "ArrowLeft") {
      moveTo(stepIndex - 1);
    } else if (event.key === "ArrowRight") {
      moveTo(stepIndex + 1);
    }
  }

  moveTo(steps.length - 1);
  return { rule, readout, onPointerMove, onKeyDown };
}

/** @param {Chart} chart */
function drawChart(chart) {
  const points = chart.lines.flatMap(line => line.points);
  const steps = [...new Set(points.map(([step]) => step))].sort((a, b) => a - b);
  const values = points.map(([, value]) => value);
  const stepAxis = createAxis(steps, CHART.left, CHART.right);
  const valueAxis = createAxis(values, CHART.bottom, CHART.top);
  const cursor = createChartCursor(chart, steps, stepAxis);
  const attributes = {
    viewBox: `0 0 ${CHART.width} ${CHART.height}`,
    role: "img",
    "aria-label": chart.title,
    tabindex: 0,
    onpointermove: cursor.onPointerMove,
    onkeydown: cursor.onKeyDown,
  };
  const plot = svg(
    "svg", attributes,
    drawValueAxis(valueAxis, values.every(Number.isInteger)),
    drawStepAxis(stepAxis, chart.step),
    cursor.rule,
    chart.lines.map(line => drawLine(line, stepAxis, valueAxis)));
  return html("figure", { class: "card chart" }, html("figcaption", {}, chart.title), plot, cursor.readout);
}

/** @param {TrainingCurveSection} section */
function drawCurves({ runs, charts }) {
  const legend = runs.map((name, run) => {
    const lineSample = svg("svg", { class: runClassName(run), width: 28, height: 10 }, svg("polyline", { points: "0,5 28,5" }));
    return html("span", {}, lineSample, " ", name);
  });
  return [html("div", { class: "legend" }, legend), html("div", { class: "charts" }, charts.map(drawChart))];
}
