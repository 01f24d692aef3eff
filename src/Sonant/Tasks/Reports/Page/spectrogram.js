// Spectrograms, from 0 Hz at the bottom to half the sample rate at the top. Each is drawn when it comes near the screen.

const FFT_SIZE = 512;
const DYNAMIC_RANGE = 55; // Decibels below the clip's peak at which the picture is blank.
const PRE_EMPHASIS = 0.97;
const COSINES = Float32Array.from({ length: FFT_SIZE / 2 }, (_, k) => Math.cos(2 * Math.PI * k / FFT_SIZE));
const SINES = Float32Array.from({ length: FFT_SIZE / 2 }, (_, k) => -Math.sin(2 * Math.PI * k / FFT_SIZE));
const REVERSED = new Uint16Array(FFT_SIZE);
for (let i = 1; i < FFT_SIZE; i++) {
  REVERSED[i] = (REVERSED[i >> 1] >> 1) | (i & 1 ? FFT_SIZE / 2 : 0);
}

/** A radix-2 Fourier transform in place, of values in bit-reversed order. */
function transform(real, imaginary) {
  for (let span = 1; span < FFT_SIZE; span *= 2) {
    for (let k = 0; k < span; k++) {
      const cos = COSINES[k * FFT_SIZE / (2 * span)];
      const sin = SINES[k * FFT_SIZE / (2 * span)];
      for (let i = k, j = k + span; j < FFT_SIZE; i += 2 * span, j += 2 * span) {
        const re = real[j] * cos - imaginary[j] * sin;
        const im = real[j] * sin + imaginary[j] * cos;
        real[j] = real[i] - re;
        imaginary[j] = imaginary[i] - im;
        real[i] += re;
        imaginary[i] += im;
      }
    }
  }
}

/** Decibels, row by row from the highest frequency. */
function levelsOf(buffer, columns, windowSeconds) {
  const samples = buffer.getChannelData(0);
  const length = Math.round(windowSeconds * buffer.sampleRate);
  const hann = Float32Array.from({ length }, (_, i) => Math.sin(Math.PI * (i + 0.5) / length) ** 2);
  const rows = FFT_SIZE / 2;
  const levels = new Float32Array(rows * columns);
  const real = new Float32Array(FFT_SIZE);
  const imaginary = new Float32Array(FFT_SIZE);
  for (let column = 0; column < columns; column++) {
    const first = Math.round((column + 0.5) * samples.length / columns - length / 2);
    real.fill(0);
    imaginary.fill(0);
    for (let i = Math.max(0, 1 - first); i < length && first + i < samples.length; i++) {
      real[REVERSED[i]] = hann[i] * (samples[first + i] - PRE_EMPHASIS * samples[first + i - 1]);
    }
    transform(real, imaginary);
    for (let bin = 0; bin < rows; bin++) {
      levels[(rows - 1 - bin) * columns + column] = 10 * Math.log10(real[bin] ** 2 + imaginary[bin] ** 2 + 1e-12);
    }
  }
  return levels;
}

// The picture is black, with the level as its opacity, so that the style sheet can suit it to either theme.
function drawSpectrogram(canvas, clip, columns) {
  const levels = levelsOf(bufferOf(clip), columns, Number(document.getElementById("band").value));
  const floor = levels.reduce((peak, level) => Math.max(peak, level), -40) - DYNAMIC_RANGE;
  const image = new ImageData(columns, FFT_SIZE / 2);
  for (let i = 0; i < levels.length; i++) {
    const share = Math.max(0, (levels[i] - floor) / DYNAMIC_RANGE);
    image.data[4 * i + 3] = 255 * share * Math.sqrt(Math.sqrt(share));
  }
  canvas.width = image.width;
  canvas.height = image.height;
  canvas.getContext("2d").putImageData(image, 0, 0);
}

const painters = new Map();
const unpainted = new Set();
const watcher = new IntersectionObserver(
  entries => entries.filter(entry => entry.isIntersecting).forEach(entry => paint(entry.target)), { rootMargin: "600px" });

function paint(frame) {
  if (unpainted.delete(frame)) {
    watcher.unobserve(frame);
    painters.get(frame)();
  }
}

function paintLater(frame) {
  unpainted.add(frame);
  watcher.observe(frame);
}

/** A spectrogram in a frame, which hides what is above the chosen ceiling. */
function spectrogram(clip, columns) {
  const canvas = html("canvas", { width: 0, height: 0 });
  const frame = html("span", { class: "spectrogram" }, canvas);
  painters.set(frame, () => drawSpectrogram(canvas, clip, Math.ceil(columns)));
  paintLater(frame);
  return frame;
}

/** The outline of the samples. */
function waveform(clip, columns) {
  const canvas = html("canvas", { class: "waveform", width: 0, height: 0 });
  painters.set(canvas, () => {
    const samples = bufferOf(clip).getChannelData(0);
    canvas.width = columns;
    canvas.height = 80;
    const pen = canvas.getContext("2d");
    for (let x = 0; x < canvas.width; x++) {
      const part = samples.subarray(x * samples.length / canvas.width, (x + 1) * samples.length / canvas.width + 1);
      const [high, low] = [Math.max(...part), Math.min(...part)];
      pen.fillRect(x, (1 - high) * canvas.height / 2, 1, Math.max(1, (high - low) * canvas.height / 2));
    }
  });
  paintLater(canvas);
  return canvas;
}
