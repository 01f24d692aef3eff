// Draws each section of the data, and connects the settings.

const DRAWERS = {
  excerpts: drawExcerpts,
  gallery: drawGallery,
  confusions: drawConfusions,
  pronunciation: drawPronunciation,
  curves: drawCurves,
  problems: ({ lines }) => html("ul", { class: "card problems" }, lines.map(line => html("li", {}, line))),
};

const { sections } = JSON.parse(document.getElementById("data").textContent);
sections.forEach((section, index) => {
  document.querySelector("main").append(html(
    "section", { id: `section-${index}`, class: `of-${section.kind}` },
    html("h2", {}, section.title), html("p", { class: "summary" }, section.summary), DRAWERS[section.kind](section)));
  if (sections.length > 1) {
    document.querySelector("nav").append(html("a", { href: `#section-${index}` }, section.title));
  }
});

// A browser may restore a setting when it reloads the page, so each is also applied at the start.
function setting(id, apply) {
  const select = document.getElementById(id);
  select.addEventListener("change", () => apply(select.value));
  apply(select.value);
}

setting("band", () => painters.forEach((_, frame) => paintLater(frame)));
setting("ceiling", hertz => document.body.style.setProperty("--ceiling", hertz));
setting("zoom", pixelsInSecond => {
  document.body.style.setProperty("--zoom", pixelsInSecond);
  afterLayout.forEach(work => work());
});
document.getElementById("settings").hidden = painters.size === 0;
document.getElementById("zoom").parentElement.hidden = afterLayout.length === 0;
addEventListener("keydown", event => event.key === "Escape" && stop());
addEventListener("beforeprint", () => [...unpainted].forEach(paint));
