// Making elements. Text goes in only as text nodes and attribute values, never as markup.

/** A name that starts with "--" sets a CSS variable, and one that starts with "on" a listener. Null children are left out. */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("--")) {
      element.style.setProperty(name, value);
    } else if (name.startsWith("on")) {
      element.addEventListener(name.slice(2), value);
    } else {
      element.setAttribute(name, value);
    }
  }
  for (const child of children.flat(2)) {
    element.append(child ?? "");
  }
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Seconds, or from a minute on [h:]mm:ss. */
function clock(seconds, decimals) {
  const rounded = Number(seconds.toFixed(decimals));
  if (rounded < 60) {
    return rounded.toFixed(decimals);
  }
  const minutes = Math.floor(rounded / 60);
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, "0");
  return minutes < 60 ? `${minutes}:${rest}` : `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${rest}`;
}

const stretch = ({ start, end }, decimals = 2) => `${clock(start, decimals)}–${clock(end, decimals)}${end < 60 ? " s" : ""}`;

/** What is known of a mark, for people. */
function describe(mark) {
  const times = mark.end > 0 ? `${stretch(mark, 3)} (${Math.round(1000 * (mark.end - mark.start))} ms)` : null;
  return [mark.label, times, mark.note, mark.substitute && `sounds like ${mark.substitute}`].filter(Boolean).join(" · ");
}

/** The CSS variables that lay a mark over its clip, as shares of the clip's length. */
function placed(mark, clip) {
  const share = time => Math.min(1, Math.max(0, (time - clip.start) / (clip.end - clip.start)));
  return { "--from": share(mark.start), "--to": share(mark.end) };
}

/** Round values from low to high, about as many as asked for. */
function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough * 0.999);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** Makes rows of buttons one stop of the Tab key. The arrow keys move along a row, and to the nearest button of the next. */
function linkByArrows(rows) {
  const buttons = rows.flat();
  const middle = button => button.getBoundingClientRect().x + button.getBoundingClientRect().width / 2;
  let current = buttons[0];
  rows.forEach((row, level) => row.forEach((button, place) => {
    const distance = other => Math.abs(middle(other) - middle(button));
    const nearest = others => others?.reduce((best, other) => (distance(other) < distance(best) ? other : best), others[0]);
    const moves = {
      ArrowLeft: () => row[place - 1],
      ArrowRight: () => row[place + 1],
      ArrowUp: () => nearest(rows[level - 1]),
      ArrowDown: () => nearest(rows[level + 1]),
      Home: () => row[0],
      End: () => row.at(-1),
    };
    button.tabIndex = button === current ? 0 : -1;
    button.addEventListener("focus", () => {
      current.tabIndex = -1;
      current = button;
      current.tabIndex = 0;
    });
    button.addEventListener("keydown", event => {
      const target = event.altKey || event.metaKey ? null : moves[event.key]?.();
      if (target) {
        event.preventDefault();
        target.focus();
      }
    });
  }));
}
