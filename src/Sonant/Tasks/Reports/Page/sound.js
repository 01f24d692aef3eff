// The page's sounds, and the one player. A clip is { sound, start, end }, with the times that it has in its utterance.

const WAV_RATE_AT = 24;
const WAV_HEADER = 44;
const buffers = new Map();
let output = null;
let playing = null;

function bufferOf(clip) {
  if (!buffers.has(clip.sound)) {
    const text = atob(document.getElementById(`sound-${clip.sound}`).textContent);
    const wav = new DataView(new ArrayBuffer(text.length));
    for (let i = 0; i < text.length; i++) {
      wav.setUint8(i, text.charCodeAt(i));
    }
    const buffer = new AudioBuffer({ length: (text.length - WAV_HEADER) / 2, sampleRate: wav.getUint32(WAV_RATE_AT, true) });
    const samples = buffer.getChannelData(0);
    for (let i = 0; i < samples.length; i++) {
      samples[i] = wav.getInt16(WAV_HEADER + 2 * i, true) / 32768;
    }
    buffers.set(clip.sound, buffer);
  }
  return buffers.get(clip.sound);
}

function stop() {
  const stopped = playing;
  playing = null;
  for (const part of stopped ?? []) {
    part.source.stop();
    part.onTime(null);
  }
}

/**
 * Plays parts one after another, instead of whatever is playing. A part is { clip, start, end, onTime }, and onTime is told
 * the time that is being heard, or null.
 */
function play(...parts) {
  const PAUSE = 0.35;
  stop();
  output ??= new AudioContext();
  output.resume();
  let at = output.currentTime + 0.02;
  const own = parts.map(({ clip, start, end, onTime }) => {
    const from = Math.min(Math.max(start, clip.start), clip.end);
    const length = Math.max(0, Math.min(end, clip.end) - from);
    const source = new AudioBufferSourceNode(output, { buffer: bufferOf(clip) });
    const part = { source, from, length, at, onTime };
    source.connect(output.destination);
    source.start(at, from - clip.start, length);
    at += length + PAUSE;
    return part;
  });
  playing = own;
  own.at(-1).source.addEventListener("ended", () => playing === own && stop());
  (function follow() {
    if (playing === own) {
      for (const part of own) {
        const elapsed = output.currentTime - part.at;
        part.onTime(elapsed >= 0 && elapsed <= part.length ? part.from + elapsed : null);
      }
      requestAnimationFrame(follow);
    }
  })();
}

/** A button that plays parts, and stops them when it is pressed again. */
function playButton(name, parts) {
  let own = null;
  const press = () => {
    if (own !== null && own === playing) {
      stop();
    } else {
      play(...parts());
      own = playing;
    }
  };
  return html("button", { class: "play", "aria-label": name, title: name, onclick: press });
}
