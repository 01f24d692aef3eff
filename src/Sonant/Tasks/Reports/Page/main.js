// The page's entry point: draws each section of the embedded JSON, and connects the settings in the header.
// PageWriter joins the scripts of this folder into one module, with this one last. A script's "global" comment lists the names
// that it takes from the others, and its "exported" comment lists those that it gives them.

/* global drawConfusions, drawCurves, drawExcerpts, drawGallery, drawPronunciation, elementById, hasExcerpts, hasPictures, html,
   paintAllPictures, repaintPictures, scrollToWorstMarks, stopPlayback */

/**
 * @param {Section} section
 * @returns {Content}
 */
function drawSectionBody(section) {
  switch (section.kind) {
    case "excerpts": return drawExcerpts(section);
    case "gallery": return drawGallery(section);
    case "confusions": return drawConfusions(section);
    case "pronunciation": return drawPronunciation(section);
    case "curves": return drawCurves(section);
    case "problems": return html("ul", { class: "card problems" }, section.lines.map(line => html("li", {}, line)));
  }
}

/** @param {Section[]} sections */
function drawSections(sections) {
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  const navigation = /** @type {HTMLElement} */ (document.querySelector("nav"));
  for (const [index, section] of sections.entries()) {
    const id = `section-${index}`;
    main.append(html(
      "section", { id, class: `of-${section.kind}` },
      html("h2", {}, section.title),
      html("p", { class: "summary" }, section.summary),
      drawSectionBody(section)));
    if (sections.length > 1) {
      navigation.append(html("a", { href: `#${id}` }, section.title));
    }
  }
}

/**
 * Applies a menu's value whenever it changes. It is also applied at once, because a browser may restore it on reloading.
 * @param {string} id
 * @param {(value: string) => void} apply
 */
function connectSetting(id, apply) {
  const menu = /** @type {HTMLSelectElement} */ (elementById(id));
  menu.addEventListener("change", () => apply(menu.value));
  apply(menu.value);
}

function connectSettings() {
  connectSetting("band", repaintPictures);
  connectSetting("ceiling", hertz => document.body.style.setProperty("--ceiling", hertz));
  connectSetting("zoom", pixelsPerSecond => {
    document.body.style.setProperty("--zoom", pixelsPerSecond);
    scrollToWorstMarks();
  });

  // Settings that would change nothing on this page are hidden.
  elementById("settings").hidden = !hasPictures();
  const zoomLabel = /** @type {HTMLElement} */ (elementById("zoom").parentElement);
  zoomLabel.hidden = !hasExcerpts();
}

drawSections(JSON.parse(elementById("data").textContent).sections);
connectSettings();
addEventListener("keydown", event => {
  if (event.key === "Escape") {
    stopPlayback();
  }
});
addEventListener("beforeprint", paintAllPictures);
