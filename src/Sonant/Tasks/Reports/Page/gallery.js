// Rows of small spectrograms to click: the examples of a unit, a query or a confusion.

function exampleRow(row, inContext) {
  const examples = row.examples.map(({ id, clip, mark }) => {
    const name = `${id} · ${describe({ ...mark, label: null })}`;
    const part = () => {
      const { start, end } = inContext.checked ? clip : mark;
      return { clip, start, end, onTime: time => button.classList.toggle("playing", time !== null) };
    };
    const picture = html(
      "span", { class: "picture" },
      spectrogram(clip, 300), html("span", { class: "token", ...placed(mark, clip) }));
    const button = html(
      "button", { class: "example", title: name, "aria-label": name, onclick: () => play(part()) },
      picture, html("span", { class: "caption" }, mark.label));
    return { part, button };
  });
  const buttons = examples.map(each => each.button);
  linkByArrows([buttons]);
  return html(
    "article", { class: "row" },
    html(
      "div", { class: "heading" },
      examples.length > 0 ? playButton(`Play the examples of ${row.name}`, () => examples.map(each => each.part())) : null,
      html("div", {}, html("h3", {}, row.name), html("p", { class: "facts" }, row.facts))),
    html("div", { class: "examples" }, buttons));
}

function drawGallery({ rows }) {
  const inContext = html("input", { type: "checkbox" });
  const audible = rows.some(row => row.examples.length > 0);
  const help = html(
    "div", { class: "help" },
    html("span", {}, "Click an example to hear it. The faded parts are its context."),
    html("label", {}, inContext, " Play the context too"));
  const drawn = rows.map(row => exampleRow(row, inContext));
  return audible ? [help, html("div", { class: "rows" }, drawn)] : [html("div", { class: "rows mute" }, drawn)];
}
