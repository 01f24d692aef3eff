// The viewer of one excerpt: its waveform, spectrogram, tiers and time axis, in a strip that scrolls sideways.

/* global audioBufferOf, clamp, createSpectrogram, createWaveform, describeSpan, formatTime, html, linkByArrowKeys,
   positionInClip, roundTicks, setAttributes, startPlayback */
/* exported ExcerptViewer */

// A span that is too short to hear, such as the mark for words that were not said, is played with context on each side.
const MIN_AUDIBLE_SECONDS = 0.025;
const CONTEXT_SECONDS = 0.5;

// The horizontal resolution of the waveform and the spectrogram.
const COLUMNS_PER_SECOND = 400;
const MIN_COLUMNS = 1400;

const FREQUENCY_TICKS_KHZ = [1, 2, 3, 4, 5, 6, 7];
const MIN_TIME_TICKS = 8;

// While a span longer than this plays, the strip scrolls to keep the cursor in view.
const MIN_FOLLOWED_SECONDS = 1;
const CURSOR_MARGIN_PIXELS = 20;

class ExcerptViewer {
  /**
   * @param {Clip} clip
   * @param {Tier[]} tiers
   */
  constructor(clip, tiers) {
    this.clip = clip;
    this.duration = clip.end - clip.start;
    this.selection = html("div", { class: "selection", hidden: "" });
    this.cursor = html("div", { class: "cursor", hidden: "" });

    /** The line of text that describes what is under the pointer or selected. */
    this.readout = html("p", { class: "readout" });

    const columnCount = Math.max(MIN_COLUMNS, COLUMNS_PER_SECOND * this.duration);
    const waveform = createWaveform(clip, columnCount);
    this.spectrogram = createSpectrogram(clip, columnCount);
    this.signal = html(
      "div", { class: "signal", role: "img", "aria-label": "Waveform and spectrogram" },
      waveform, this.spectrogram, this.selection);
    this.#listenToPointer();

    const buttonsByTier = tiers.map(tier => tier.marks.map(mark => this.#markButton(mark)));
    linkByArrowKeys(buttonsByTier);
    const tierRows = buttonsByTier.map(buttons => html("div", { class: "tier" }, buttons));
    const strip = html(
      "div", { class: "strip", "--seconds": this.duration }, this.signal, tierRows, this.#timeAxis(), this.cursor);
    this.scroller = html("div", { class: "scroller" }, strip);

    const frequencyTicks = FREQUENCY_TICKS_KHZ.map(kHz => html("span", { "--hertz": 1000 * kHz }, `${kHz} kHz`));
    const tierNames = tiers.map(tier => html("div", { class: "tier-name", title: tier.name }, tier.name));
    const leftMargin = html("div", { class: "margin" }, html("div", { class: "hertz" }, frequencyTicks), tierNames);

    /** The whole viewer, for the caller to put in the page. */
    this.element = html("div", { class: "viewer" }, leftMargin, this.scroller, this.readout);
  }

  /**
   * Scrolls a span to the middle of the view. If the span is too long for that, its start is shown near the left edge.
   * @param {TimeSpan} span
   */
  scrollTo(span) {
    const { "--from": startFraction, "--to": endFraction } = positionInClip(span, this.clip);
    const { scrollWidth, clientWidth } = this.scroller;
    const centred = (startFraction + endFraction) / 2 * scrollWidth - clientWidth / 2;
    const startNearLeftEdge = startFraction * scrollWidth - clientWidth / 10;
    this.scroller.scrollLeft = Math.min(centred, startNearLeftEdge);
  }

  /**
   * Selects a span and plays it.
   * @param {DescribedSpan} span
   */
  play(span) {
    this.#select(span);
    startPlayback([this.playRequest(span)]);
  }

  /**
   * Returns a request that plays a span of this excerpt and moves the cursor along it.
   * @param {TimeSpan} span
   * @returns {PlayRequest}
   */
  playRequest({ start, end }) {
    const context = end - start < MIN_AUDIBLE_SECONDS ? CONTEXT_SECONDS : 0;
    const keepInView = end - start > MIN_FOLLOWED_SECONDS;
    return { clip: this.clip, start: start - context, end: end + context, onTime: time => this.#moveCursor(time, keepInView) };
  }

  /** @param {Mark} mark */
  #markButton(mark) {
    // A fault with almost no duration would be too narrow to see, so it is drawn as a flag.
    const isFlag = mark.alarm === 1 && mark.end - mark.start < MIN_AUDIBLE_SECONDS;
    const describe = () => this.#describe(mark);
    const attributes = {
      class: isFlag ? "mark flag" : "mark",
      ...positionInClip(mark, this.clip),
      "--alarm": mark.alarm,
      "--letters": mark.label.length,
      "aria-label": describeSpan(mark),
      onclick: () => this.play(mark),
      onpointerenter: describe,
      onfocus: describe,
    };
    return html("button", attributes, html("bdi", {}, mark.label));
  }

  #timeAxis() {
    const times = roundTicks(this.clip.start, this.clip.end, Math.max(MIN_TIME_TICKS, this.duration));

    // The limits are just under 0.1 s and 1 s, to allow for rounding errors.
    const step = times[1] - times[0];
    let decimals = 0;
    if (step < 0.099) {
      decimals = 2;
    } else if (step < 0.99) {
      decimals = 1;
    }
    const ticks = times.map(time =>
      html("span", positionInClip({ start: time, end: time }, this.clip), formatTime(time, decimals)));
    return html("div", { class: "times" }, ticks);
  }

  /** Makes a click on the signal play from there to the end, and a drag play the span that it covers. */
  #listenToPointer() {
    const PRIMARY_BUTTON = 0;

    /** @type {number | null} */
    let dragStartTime = null;
    this.signal.addEventListener("pointerdown", event => {
      if (event.button === PRIMARY_BUTTON) {
        dragStartTime = this.#timeAt(event);
        this.signal.setPointerCapture(event.pointerId);
      }
    });
    this.signal.addEventListener("pointermove", event => {
      if (dragStartTime === null) {
        this.#showCoordinates(event);
      } else {
        this.#select(this.#draggedSpan(dragStartTime, event));
      }
    });
    this.signal.addEventListener("pointerup", event => {
      if (dragStartTime !== null) {
        const span = this.#draggedSpan(dragStartTime, event);
        const isClick = span.end - span.start < MIN_AUDIBLE_SECONDS;
        this.play(isClick ? { start: span.start, end: this.clip.end } : span);
      }
    });
    this.signal.addEventListener("lostpointercapture", () => {
      dragStartTime = null;
    });
  }

  /** @param {PointerEvent} event */
  #timeAt(event) {
    const box = this.signal.getBoundingClientRect();
    return this.clip.start + clamp((event.clientX - box.x) / box.width, 0, 1) * this.duration;
  }

  /**
   * @param {number} dragStartTime
   * @param {PointerEvent} event
   * @returns {TimeSpan}
   */
  #draggedSpan(dragStartTime, event) {
    const time = this.#timeAt(event);
    return { start: Math.min(dragStartTime, time), end: Math.max(dragStartTime, time) };
  }

  /**
   * Shows the time under the pointer and, over the spectrogram, the frequency to the nearest 10 Hz.
   * @param {PointerEvent} event
   */
  #showCoordinates(event) {
    let text = formatTime(this.#timeAt(event), 3);
    if (this.spectrogram.contains(/** @type {Node} */ (event.target))) {
      // The canvas reaches half the sample rate even when its upper part is cropped.
      const canvasBox = this.spectrogram.children[0].getBoundingClientRect();
      const hertz = (canvasBox.bottom - event.clientY) / canvasBox.height * audioBufferOf(this.clip).sampleRate / 2;
      text += ` · ${10 * Math.round(hertz / 10)} Hz`;
    }
    this.readout.textContent = text;
  }

  /** @param {DescribedSpan} span */
  #describe(span) {
    this.readout.textContent = describeSpan(span);
  }

  /** @param {DescribedSpan} span */
  #select(span) {
    setAttributes(this.selection, positionInClip(span, this.clip));
    this.selection.hidden = false;
    this.#describe(span);
  }

  /**
   * @param {number | null} time The time that is being played, or null to hide the cursor.
   * @param {boolean} keepInView
   */
  #moveCursor(time, keepInView) {
    this.cursor.hidden = time === null;
    if (time === null) {
      return;
    }
    setAttributes(this.cursor, positionInClip({ start: time, end: time }, this.clip));
    const xInView = this.cursor.offsetLeft - this.scroller.scrollLeft;
    if (keepInView && (xInView < 0 || xInView > this.scroller.clientWidth)) {
      this.scroller.scrollLeft = this.cursor.offsetLeft - CURSOR_MARGIN_PIXELS;
    }
  }
}
