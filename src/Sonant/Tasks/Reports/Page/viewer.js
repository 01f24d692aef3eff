// One excerpt: its waveform and spectrogram, its tiers and a time axis, in a strip that scrolls sideways.

const SHORTEST_AUDIBLE = 0.025; // Seconds. A shorter mark, such as words that were not said, is played with its surroundings.
const SURROUNDINGS = 0.5;

class Viewer {
  constructor(clip, tiers) {
    this.clip = clip;
    const seconds = clip.end - clip.start;
    const columns = Math.max(1400, 400 * seconds);
    const rows = tiers.map(tier => tier.marks.map(mark => this.button(mark)));
    linkByArrows(rows);
    this.selection = html("div", { class: "selection", hidden: "" });
    this.cursor = html("div", { class: "cursor", hidden: "" });
    this.readout = html("p", { class: "readout" });
    this.signal = html(
      "div", { class: "signal", role: "img", "aria-label": "Waveform and spectrogram" },
      waveform(clip, columns), spectrogram(clip, columns), this.selection);
    this.scroller = html("div", { class: "scroller" }, html(
      "div", { class: "strip", "--seconds": seconds },
      this.signal, rows.map(row => html("div", { class: "tier" }, row)), this.timeAxis(), this.cursor));
    const hertz = [1, 2, 3, 4, 5, 6, 7].map(k => html("span", { "--hertz": 1000 * k }, `${k} kHz`));
    const names = tiers.map(tier => html("div", { class: "tier-name", title: tier.name }, tier.name));
    this.element = html(
      "div", { class: "viewer" },
      html("div", { class: "margin" }, html("div", { class: "hertz" }, hertz), names), this.scroller, this.readout);
    this.followPointer();
  }

  button(mark) {
    const tell = () => this.tell(mark);
    return html("button", {
      class: mark.alarm === 1 && mark.end - mark.start < SHORTEST_AUDIBLE ? "mark flag" : "mark",
      ...placed(mark, this.clip), "--alarm": mark.alarm, "--letters": mark.label.length, "aria-label": describe(mark),
      onclick: () => this.play(mark), onpointerenter: tell, onfocus: tell,
    }, html("bdi", {}, mark.label));
  }

  timeAxis() {
    const times = ticks(this.clip.start, this.clip.end, Math.max(8, this.clip.end - this.clip.start));
    const decimals = times[1] - times[0] < 0.099 ? 2 : times[1] - times[0] < 0.99 ? 1 : 0;
    return html("div", { class: "times" }, times.map(time =>
      html("span", placed({ start: time, end: time }, this.clip), clock(time, decimals))));
  }

  /** A click plays from there to the end, and a drag plays what it covers. */
  followPointer() {
    const timeAt = event => {
      const box = this.signal.getBoundingClientRect();
      return this.clip.start + Math.min(1, Math.max(0, (event.clientX - box.x) / box.width)) * (this.clip.end - this.clip.start);
    };
    const dragged = event => ({ start: Math.min(pressed, timeAt(event)), end: Math.max(pressed, timeAt(event)) });
    let pressed = null;
    this.signal.addEventListener("pointerdown", event => {
      if (event.button === 0) {
        pressed = timeAt(event);
        this.signal.setPointerCapture(event.pointerId);
      }
    });
    this.signal.addEventListener("pointermove", event => {
      const box = this.signal.querySelector(".spectrogram canvas").getBoundingClientRect();
      const hertz = (box.bottom - event.clientY) / box.height * bufferOf(this.clip).sampleRate / 2;
      if (pressed !== null) {
        this.select(dragged(event));
      } else {
        const frequency = event.target.closest(".spectrogram") ? ` · ${10 * Math.round(hertz / 10)} Hz` : "";
        this.readout.textContent = clock(timeAt(event), 3) + frequency;
      }
    });
    this.signal.addEventListener("pointerup", event => {
      if (pressed !== null) {
        const part = dragged(event);
        this.play(part.end - part.start < SHORTEST_AUDIBLE ? { start: part.start, end: this.clip.end } : part);
      }
    });
    this.signal.addEventListener("lostpointercapture", () => (pressed = null));
  }

  tell(mark) {
    this.readout.textContent = describe(mark);
  }

  select(mark) {
    fill(this.selection, placed(mark, this.clip), []).hidden = false;
    this.tell(mark);
  }

  /** Scrolls a mark to the middle, or its start to the left if it is too long. */
  reveal(mark) {
    const { "--from": from, "--to": to } = placed(mark, this.clip);
    const { scrollWidth: whole, clientWidth: seen } = this.scroller;
    this.scroller.scrollLeft = Math.min((from + to) / 2 * whole - seen / 2, from * whole - seen / 10);
  }

  /** What the player takes, for a stretch of this excerpt. */
  part({ start, end }) {
    const more = end - start < SHORTEST_AUDIBLE ? SURROUNDINGS : 0;
    return { clip: this.clip, start: start - more, end: end + more, onTime: time => this.moveCursor(time, end - start > 1) };
  }

  play(mark) {
    this.select(mark);
    play(this.part(mark));
  }

  moveCursor(time, keepInView) {
    this.cursor.hidden = time === null;
    if (time !== null) {
      fill(this.cursor, placed({ start: time, end: time }, this.clip), []);
      const x = this.cursor.offsetLeft - this.scroller.scrollLeft;
      if (keepInView && (x < 0 || x > this.scroller.clientWidth)) {
        this.scroller.scrollLeft = this.cursor.offsetLeft - 20;
      }
    }
  }
}
