// Draws rows of small spectrograms that play when clicked: the examples of a unit, a search query or a substitution.

/* global createSpectrogram, describeSpan, html, linkByArrowKeys, playButton, positionInClip, startPlayback */
/* exported drawGallery */

const EXAMPLE_COLUMNS = 300;

/**
 * Creates an example's button, and the function that says what to play for the example.
 * @param {Example} example
 * @param {HTMLInputElement} contextCheckbox Chooses between playing the token alone and playing its whole clip.
 * @returns {{ button: HTMLButtonElement, playRequest: () => PlayRequest }}
 */
function drawExample({ id, clip, mark }, contextCheckbox) {
  const description = `${id} · ${describeSpan({ ...mark, label: "" })}`;
  const tokenOverlay = html("span", { class: "token", ...positionInClip(mark, clip) });
  const button = html(
    "button", { class: "example", title: description, "aria-label": description },
    html("span", { class: "picture" }, createSpectrogram(clip, EXAMPLE_COLUMNS), tokenOverlay),
    html("span", { class: "caption" }, mark.label));

  /** @returns {PlayRequest} */
  const playRequest = () => {
    const { start, end } = contextCheckbox.checked ? clip : mark;
    return { clip, start, end, onTime: time => button.classList.toggle("playing", time !== null) };
  };
  button.addEventListener("click", () => startPlayback([playRequest()]));
  return { button, playRequest };
}

/**
 * @param {ExampleRow} row
 * @param {HTMLInputElement} contextCheckbox
 */
function drawExampleRow(row, contextCheckbox) {
  const examples = row.examples.map(example => drawExample(example, contextCheckbox));
  const buttons = examples.map(example => example.button);
  linkByArrowKeys([buttons]);

  const playRequests = () => examples.map(example => example.playRequest());
  const heading = html(
    "div", { class: "heading" },
    examples.length > 0 ? playButton(`Play the examples of ${row.name}`, playRequests) : null,
    html("div", {}, html("h3", {}, row.name), html("p", { class: "facts" }, row.facts)));
  return html("article", { class: "row" }, heading, html("div", { class: "examples" }, buttons));
}

/**
 * @param {GallerySection | ConfusionSection} section
 * @returns {Content}
 */
function drawGallery({ rows }) {
  const contextCheckbox = html("input", { type: "checkbox" });
  const rowElements = rows.map(row => drawExampleRow(row, contextCheckbox));
  const hasAudio = rows.some(row => row.examples.length > 0);
  if (!hasAudio) {
    return html("div", { class: "rows mute" }, rowElements);
  }
  const help = html(
    "div", { class: "help" },
    html("span", {}, "Click an example to hear it. The faded parts are its context."),
    html("label", {}, contextCheckbox, " Play the context too"));
  return [help, html("div", { class: "rows" }, rowElements)];
}
