// Helpers for creating elements and formatting times, which all the sections use.
// Text enters the page only as text nodes and attribute values, never as markup, so a user's labels cannot inject any.

/* exported clamp, describeSpan, elementById, formatSpan, formatTime, html, indexOfNearest, linkByArrowKeys, positionInClip,
   roundTicks, setAttributes, svg */

/**
 * Sets attributes. A name that starts with "--" sets a CSS variable instead, and one that starts with "on" adds a listener.
 * @param {HTMLElement | SVGElement} element
 * @param {ElementAttributes} attributes
 */
function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("--")) {
      element.style.setProperty(name, String(value));
    } else if (name.startsWith("on")) {
      element.addEventListener(name.slice("on".length), /** @type {EventListener} */ (value));
    } else {
      element.setAttribute(name, String(value));
    }
  }
}

/**
 * @param {Element} element
 * @param {Content} content
 */
function appendContent(element, content) {
  if (Array.isArray(content)) {
    for (const child of content) {
      appendContent(element, child);
    }
  } else if (content !== null) {
    element.append(content instanceof Node ? content : String(content));
  }
}

/**
 * Creates an HTML element.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {ElementAttributes} attributes
 * @param {...Content} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function html(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  appendContent(element, children);
  return element;
}

/**
 * Creates an SVG element.
 * @param {keyof SVGElementTagNameMap} tag
 * @param {ElementAttributes} attributes
 * @param {...Content} children
 * @returns {SVGElement}
 */
function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(element, attributes);
  appendContent(element, children);
  return element;
}

/**
 * Returns an element that every report has.
 * @param {string} id
 */
function elementById(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {number} value
 * @param {number} min
 * @param {number} max
 */
function clamp(value, min, max) {
  return Math.min(Math.max(value, min), max);
}

/**
 * Formats a time as seconds if it is under a minute, and otherwise as m:ss or h:mm:ss.
 * @param {number} time In seconds.
 * @param {number} decimals
 */
function formatTime(time, decimals) {
  const rounded = Number(time.toFixed(decimals));
  if (rounded < 60) {
    return rounded.toFixed(decimals);
  }
  const minutes = Math.floor(rounded / 60);
  const secondsWidth = decimals > 0 ? "00.".length + decimals : "00".length;
  const seconds = (rounded % 60).toFixed(decimals).padStart(secondsWidth, "0");
  if (minutes < 60) {
    return `${minutes}:${seconds}`;
  }
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${seconds}`;
}

/**
 * Formats a span as "0.5–1.0 s", or from a minute on as "1:02.5–1:03.0".
 * @param {TimeSpan} span
 * @param {number} decimals
 */
function formatSpan({ start, end }, decimals) {
  const unit = end < 60 ? " s" : "";
  return `${formatTime(start, decimals)}–${formatTime(end, decimals)}${unit}`;
}

/**
 * Gives a span's label, times, note and substitute phone, as far as it has them, on one line.
 * @param {DescribedSpan} span
 */
function describeSpan(span) {
  const milliseconds = Math.round(1000 * (span.end - span.start));
  const times = span.end > 0 ? `${formatSpan(span, 3)} (${milliseconds} ms)` : null;
  const substitute = span.substitute ? `sounds like ${span.substitute}` : null;
  return [span.label, times, span.note, substitute].filter(Boolean).join(" · ");
}

/**
 * Returns the CSS variables that position a span over its clip, as fractions of the clip's duration.
 * @param {TimeSpan} span
 * @param {Clip} clip
 */
function positionInClip(span, clip) {
  /** @param {number} time */
  const fractionAt = time => clamp((time - clip.start) / (clip.end - clip.start), 0, 1);
  return { "--from": fractionAt(span.start), "--to": fractionAt(span.end) };
}

/**
 * Chooses the ticks of an axis. They are the multiples of a step that is 1, 2 or 5 times a power of ten.
 * @param {number} low
 * @param {number} high
 * @param {number} approximateCount
 */
function roundTicks(low, high, approximateCount) {
  // The factor 0.999, the tolerance and the limit on the precision all absorb rounding errors.
  const TOLERANCE = 1e-9;
  const exactStep = (high - low) / approximateCount;
  const powerOfTen = 10 ** Math.floor(Math.log10(exactStep));
  const factor = [1, 2, 5].find(candidate => candidate * powerOfTen >= exactStep * 0.999) ?? 10;
  const step = powerOfTen * factor;
  const firstMultiple = Math.ceil(low / step - TOLERANCE);
  const lastMultiple = Math.floor(high / step + TOLERANCE);
  const length = lastMultiple - firstMultiple + 1;
  return Array.from({ length }, (_, i) => Number(((firstMultiple + i) * step).toPrecision(12)));
}

/**
 * Makes rows of buttons a single stop of the Tab key, within which the arrow keys, Home and End move the focus.
 * @param {HTMLElement[][]} rows
 */
function linkByArrowKeys(rows) {
  let tabStop = rows.flat()[0];
  for (const [rowIndex, row] of rows.entries()) {
    for (const [column, button] of row.entries()) {
      button.tabIndex = button === tabStop ? 0 : -1;
      button.addEventListener("focus", () => {
        tabStop.tabIndex = -1;
        tabStop = button;
        tabStop.tabIndex = 0;
      });
      button.addEventListener("keydown", event => {
        // With Alt or Meta, an arrow key is a shortcut of the browser's.
        const target = event.altKey || event.metaKey ? undefined : buttonAfterKey(event.key, rows, rowIndex, column);
        if (target) {
          event.preventDefault();
          target.focus();
        }
      });
    }
  }
}

/**
 * Returns the button to which a key moves the focus from the given row and column, if there is one.
 * @param {string} key
 * @param {HTMLElement[][]} rows
 * @param {number} rowIndex
 * @param {number} column
 * @returns {HTMLElement | undefined}
 */
function buttonAfterKey(key, rows, rowIndex, column) {
  const row = rows[rowIndex];
  switch (key) {
    case "ArrowLeft": return row[column - 1];
    case "ArrowRight": return row[column + 1];
    case "ArrowUp": return horizontallyNearest(row[column], rows[rowIndex - 1]);
    case "ArrowDown": return horizontallyNearest(row[column], rows[rowIndex + 1]);
    case "Home": return row[0];
    case "End": return row.at(-1);
    default: return undefined;
  }
}

/**
 * @param {HTMLElement} origin
 * @param {HTMLElement[]} candidates
 * @returns {HTMLElement | undefined}
 */
function horizontallyNearest(origin, candidates = []) {
  /** @param {HTMLElement} element */
  const centreOf = element => {
    const box = element.getBoundingClientRect();
    return box.x + box.width / 2;
  };
  return candidates[indexOfNearest(candidates.map(centreOf), centreOf(origin))];
}

/**
 * Returns the index of the value that is nearest to the target, or -1 if there are no values.
 * @param {number[]} values
 * @param {number} target
 */
function indexOfNearest(values, target) {
  const distances = values.map(value => Math.abs(value - target));
  return distances.indexOf(Math.min(...distances));
}
