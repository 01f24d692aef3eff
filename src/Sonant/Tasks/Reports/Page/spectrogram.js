// Draws spectrograms and waveforms. A spectrogram runs from 0 Hz at the bottom to half the sample rate at the top.
// A page can have hundreds of these pictures, so each is painted only when it comes near the screen.

/* global audioBufferOf, elementById, html */
/* exported createSpectrogram, createWaveform, hasPictures, paintAllPictures, repaintPictures */

const FFT_SIZE = 512;
const BIN_COUNT = FFT_SIZE / 2;
const PRE_EMPHASIS = 0.97;
const POWER_FLOOR = 1e-12;

// The picture is blank at DYNAMIC_RANGE_DB below the clip's peak. The peak counts as at least MIN_PEAK_DB, so that the noise
// in a silent clip stays faint.
const DYNAMIC_RANGE_DB = 55;
const MIN_PEAK_DB = -40;

const WAVEFORM_HEIGHT_PIXELS = 80;

// The FFT's twiddle factors, exp(-2 pi i k / FFT_SIZE), and its bit-reversal permutation.
const TWIDDLE_REAL = Float32Array.from({ length: FFT_SIZE / 2 }, (_, k) => Math.cos(2 * Math.PI * k / FFT_SIZE));
const TWIDDLE_IMAGINARY = Float32Array.from({ length: FFT_SIZE / 2 }, (_, k) => -Math.sin(2 * Math.PI * k / FFT_SIZE));
const BIT_REVERSED = new Uint16Array(FFT_SIZE);
for (let i = 1; i < FFT_SIZE; i++) {
  BIT_REVERSED[i] = (BIT_REVERSED[i >> 1] >> 1) | (i & 1 ? FFT_SIZE / 2 : 0);
}

/**
 * Computes a radix-2 FFT in place. The input must be in bit-reversed order, and the output is in natural order.
 * @param {Float32Array} real
 * @param {Float32Array} imaginary
 */
function fft(real, imaginary) {
  for (let span = 1; span < FFT_SIZE; span *= 2) {
    for (let k = 0; k < span; k++) {
      const twiddleReal = TWIDDLE_REAL[k * FFT_SIZE / (2 * span)];
      const twiddleImaginary = TWIDDLE_IMAGINARY[k * FFT_SIZE / (2 * span)];
      for (let i = k, j = k + span; j < FFT_SIZE; i += 2 * span, j += 2 * span) {
        const productReal = real[j] * twiddleReal - imaginary[j] * twiddleImaginary;
        const productImaginary = real[j] * twiddleImaginary + imaginary[j] * twiddleReal;
        real[j] = real[i] - productReal;
        imaginary[j] = imaginary[i] - productImaginary;
        real[i] += productReal;
        imaginary[i] += productImaginary;
      }
    }
  }
}

/**
 * Computes the power in decibels at each pixel of a spectrogram, row by row from the highest frequency.
 * @param {AudioBuffer} buffer
 * @param {number} columnCount The number of frames, which are spaced evenly over the audio.
 * @param {number} windowSeconds The length of the Hann window.
 */
function computeDecibels(buffer, columnCount, windowSeconds) {
  const samples = buffer.getChannelData(0);
  const windowLength = Math.round(windowSeconds * buffer.sampleRate);
  const hann = Float32Array.from({ length: windowLength }, (_, i) => Math.sin(Math.PI * (i + 0.5) / windowLength) ** 2);
  const decibels = new Float32Array(BIN_COUNT * columnCount);
  const real = new Float32Array(FFT_SIZE);
  const imaginary = new Float32Array(FFT_SIZE);
  for (let column = 0; column < columnCount; column++) {
    const windowStart = Math.round((column + 0.5) * samples.length / columnCount - windowLength / 2);
    real.fill(0);
    imaginary.fill(0);

    // The frame is zero outside the audio, and at sample 0, which has no predecessor for the pre-emphasis.
    for (let i = Math.max(0, 1 - windowStart); i < windowLength && windowStart + i < samples.length; i++) {
      real[BIT_REVERSED[i]] = hann[i] * (samples[windowStart + i] - PRE_EMPHASIS * samples[windowStart + i - 1]);
    }
    fft(real, imaginary);
    for (let bin = 0; bin < BIN_COUNT; bin++) {
      const row = BIN_COUNT - 1 - bin;
      decibels[row * columnCount + column] = 10 * Math.log10(real[bin] ** 2 + imaginary[bin] ** 2 + POWER_FLOOR);
    }
  }
  return decibels;
}

/**
 * Paints in black, with the level as the opacity, so that the style sheet can adapt the picture to a light or a dark theme.
 * @param {HTMLCanvasElement} canvas
 * @param {Clip} clip
 * @param {number} columnCount
 */
function paintSpectrogram(canvas, clip, columnCount) {
  const windowSeconds = Number(/** @type {HTMLSelectElement} */ (elementById("band")).value);
  const decibels = computeDecibels(audioBufferOf(clip), columnCount, windowSeconds);
  const peakDb = decibels.reduce((peak, level) => Math.max(peak, level), MIN_PEAK_DB);
  const floorDb = peakDb - DYNAMIC_RANGE_DB;
  const image = new ImageData(columnCount, BIN_COUNT);
  for (let pixel = 0; pixel < decibels.length; pixel++) {
    // The opacity is the level to the power 1.25, which lightens the weak parts.
    const level = Math.max(0, (decibels[pixel] - floorDb) / DYNAMIC_RANGE_DB);
    const alphaIndex = 4 * pixel + 3;
    image.data[alphaIndex] = 255 * level * Math.sqrt(Math.sqrt(level));
  }
  canvas.width = image.width;
  canvas.height = image.height;
  drawingContextOf(canvas).putImageData(image, 0, 0);
}

/**
 * Paints each column as a bar from its lowest sample to its highest.
 * @param {HTMLCanvasElement} canvas
 * @param {Clip} clip
 * @param {number} columnCount
 */
function paintWaveform(canvas, clip, columnCount) {
  const samples = audioBufferOf(clip).getChannelData(0);
  canvas.width = columnCount;
  canvas.height = WAVEFORM_HEIGHT_PIXELS;
  const context = drawingContextOf(canvas);
  for (let x = 0; x < canvas.width; x++) {
    const columnSamples = samples.subarray(x * samples.length / canvas.width, (x + 1) * samples.length / canvas.width + 1);
    const max = Math.max(...columnSamples);
    const min = Math.min(...columnSamples);
    context.fillRect(x, (1 - max) * canvas.height / 2, 1, Math.max(1, (max - min) * canvas.height / 2));
  }
}

/** @param {HTMLCanvasElement} canvas */
function drawingContextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * The function that paints each picture, by the picture's element.
 * @type {Map<Element, () => void>}
 */
const painters = new Map();

/** @type {Set<Element>} */
const unpaintedPictures = new Set();

const nearScreenObserver = new IntersectionObserver(entries => {
  for (const entry of entries) {
    if (entry.isIntersecting) {
      paintIfNeeded(entry.target);
    }
  }
}, { rootMargin: "600px" });

/** @param {Element} picture */
function paintIfNeeded(picture) {
  if (unpaintedPictures.has(picture)) {
    unpaintedPictures.delete(picture);
    nearScreenObserver.unobserve(picture);
    painters.get(picture)?.();
  }
}

/** @param {Element} picture */
function paintWhenNearScreen(picture) {
  unpaintedPictures.add(picture);
  nearScreenObserver.observe(picture);
}

function hasPictures() {
  return painters.size > 0;
}

/** Has every picture painted again when it is next near the screen. */
function repaintPictures() {
  for (const picture of painters.keys()) {
    paintWhenNearScreen(picture);
  }
}

/** Paints at once the pictures that have not been near the screen, as printing needs. */
function paintAllPictures() {
  for (const picture of [...unpaintedPictures]) {
    paintIfNeeded(picture);
  }
}

/**
 * Creates a spectrogram inside an element that crops it at the highest frequency that the user has chosen.
 * @param {Clip} clip
 * @param {number} columnCount
 */
function createSpectrogram(clip, columnCount) {
  const canvas = html("canvas", { width: 0, height: 0 });
  const picture = html("span", { class: "spectrogram" }, canvas);
  painters.set(picture, () => paintSpectrogram(canvas, clip, Math.ceil(columnCount)));
  paintWhenNearScreen(picture);
  return picture;
}

/**
 * @param {Clip} clip
 * @param {number} columnCount
 */
function createWaveform(clip, columnCount) {
  const canvas = html("canvas", { class: "waveform", width: 0, height: 0 });
  painters.set(canvas, () => paintWaveform(canvas, clip, columnCount));
  paintWhenNearScreen(canvas);
  return canvas;
}
