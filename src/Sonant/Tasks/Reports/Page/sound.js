// Decodes the audio that is embedded in the page, and plays it. Starting a playback stops the previous one.

/* global clamp, elementById, html */
/* exported audioBufferOf, playButton, startPlayback, stopPlayback */

// Each sound is a 16-bit mono WAV file with the plain 44-byte header.
const WAV_HEADER_BYTES = 44;
const WAV_SAMPLE_RATE_OFFSET = 24;
const BYTES_PER_SAMPLE = 2;
const FULL_SCALE = 32768;

// Playback is scheduled slightly ahead, so that its start is not already past when the audio thread sees it.
const START_DELAY_SECONDS = 0.02;
const PAUSE_BETWEEN_SOUNDS_SECONDS = 0.35;

/** @type {Map<number, AudioBuffer>} */
const decodedSounds = new Map();

/**
 * The audio output. It is created on first use, because a browser allows sound only after the user has acted.
 * @type {AudioContext | null}
 */
let audioOutput = null;

/** @type {ScheduledSound[] | null} */
let currentPlayback = null;

/**
 * Returns a clip's samples, which are decoded on first use.
 * @param {Clip} clip
 */
function audioBufferOf(clip) {
  let buffer = decodedSounds.get(clip.sound);
  if (buffer === undefined) {
    buffer = decodeWav(elementById(`sound-${clip.sound}`).textContent);
    decodedSounds.set(clip.sound, buffer);
  }
  return buffer;
}

/** @param {string} base64 */
function decodeWav(base64) {
  const bytes = atob(base64);
  const wav = new DataView(new ArrayBuffer(bytes.length));
  for (let i = 0; i < bytes.length; i++) {
    wav.setUint8(i, bytes.charCodeAt(i));
  }
  const littleEndian = true;
  const buffer = new AudioBuffer({
    length: (bytes.length - WAV_HEADER_BYTES) / BYTES_PER_SAMPLE,
    sampleRate: wav.getUint32(WAV_SAMPLE_RATE_OFFSET, littleEndian),
  });
  const samples = buffer.getChannelData(0);
  for (let i = 0; i < samples.length; i++) {
    samples[i] = wav.getInt16(WAV_HEADER_BYTES + BYTES_PER_SAMPLE * i, littleEndian) / FULL_SCALE;
  }
  return buffer;
}

function stopPlayback() {
  const sounds = currentPlayback ?? [];
  currentPlayback = null;
  for (const sound of sounds) {
    sound.source.stop();
    sound.onTime(null);
  }
}

/**
 * Plays one or more spans in turn, with a pause between them.
 * @param {PlayRequest[]} requests
 */
function startPlayback(requests) {
  stopPlayback();
  audioOutput ??= new AudioContext();
  audioOutput.resume();

  /** @type {ScheduledSound[]} */
  const playback = [];
  let outputTime = audioOutput.currentTime + START_DELAY_SECONDS;
  for (const request of requests) {
    const sound = scheduleSound(audioOutput, request, outputTime);
    playback.push(sound);
    outputTime += sound.duration + PAUSE_BETWEEN_SOUNDS_SECONDS;
  }
  currentPlayback = playback;

  playback[playback.length - 1].source.addEventListener("ended", () => {
    if (currentPlayback === playback) {
      stopPlayback();
    }
  });
  reportPlaybackTimes(audioOutput, playback);
}

/**
 * Schedules the part of the requested span that lies within its clip.
 * @param {AudioContext} output
 * @param {PlayRequest} request
 * @param {number} outputTime When to start, on the output's clock.
 * @returns {ScheduledSound}
 */
function scheduleSound(output, request, outputTime) {
  const { clip, onTime } = request;
  const start = clamp(request.start, clip.start, clip.end);
  const duration = Math.max(0, Math.min(request.end, clip.end) - start);
  const source = new AudioBufferSourceNode(output, { buffer: audioBufferOf(clip) });
  source.connect(output.destination);
  source.start(outputTime, start - clip.start, duration);
  return { source, start, duration, outputTime, onTime };
}

/**
 * Calls each sound's onTime on every animation frame, until the playback ends or is replaced.
 * @param {AudioContext} output
 * @param {ScheduledSound[]} playback
 */
function reportPlaybackTimes(output, playback) {
  if (currentPlayback !== playback) {
    return;
  }
  for (const sound of playback) {
    const elapsed = output.currentTime - sound.outputTime;
    const isPlaying = elapsed >= 0 && elapsed <= sound.duration;
    sound.onTime(isPlaying ? sound.start + elapsed : null);
  }
  requestAnimationFrame(() => reportPlaybackTimes(output, playback));
}

/**
 * Creates a button that starts a playback, and stops it if pressed again before it has ended.
 * @param {string} label The button's tooltip and accessible name.
 * @param {() => PlayRequest[]} getRequests Is called at each press, because settings can change what is played.
 */
function playButton(label, getRequests) {
  /** @type {ScheduledSound[] | null} */
  let startedPlayback = null;
  const toggle = () => {
    if (startedPlayback !== null && startedPlayback === currentPlayback) {
      stopPlayback();
    } else {
      startPlayback(getRequests());
      startedPlayback = currentPlayback;
    }
  };
  return html("button", { class: "play", "aria-label": label, title: label, onclick: toggle });
}
