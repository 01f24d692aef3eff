// Cards of excerpts, the worst first.

/** Work that needs the page to be laid out. It is done again when the zoom changes. */
const afterLayout = [];

/** A button outside the viewer that goes to a mark in it, and plays that. */
function shortcut(viewer, mark, className, ...content) {
  const press = () => {
    viewer.reveal(mark);
    viewer.play(mark);
  };
  return html("button", { class: className, "--alarm": mark.alarm, title: describe(mark), onclick: press }, content);
}

/** The worst mark, if there is one, is scrolled into view. */
function excerptCard(card, viewer, worst, remarks, ...body) {
  afterLayout.push(() => worst && viewer.reveal(worst));
  const facts = [card.speaker === card.id ? null : card.speaker, stretch(card.clip, 1)].filter(Boolean);
  return html(
    "article", { class: "card" },
    html(
      "div", { class: "heading" },
      playButton("Play the excerpt", () => [viewer.part(card.clip)]),
      html("h3", {}, card.id),
      html("span", { class: "facts" }, facts.map(fact => html("bdi", {}, fact))),
      html("span", { class: "remarks" }, remarks)),
    body, viewer.element);
}

/** The cards, with a line of help and a choice of their order. */
function cardList(cards, draw) {
  const drawn = cards.map(card => ({ place: card.place, element: draw(card) }));
  const list = html("div", { class: "cards" }, drawn.map(each => each.element));
  const reorder = event => {
    const order = event.target.value === "worst" ? drawn : [...drawn].sort((a, b) => a.place - b.place);
    list.append(...order.map(each => each.element));
    afterLayout.forEach(work => work());
  };
  const choice = html("label", {}, "Order ", html(
    "select", { class: "order", onchange: reorder },
    html("option", { value: "worst" }, "worst first"), html("option", { value: "place" }, "as recorded")));
  const help = "Click a label, or drag over the spectrogram, to listen. Arrows move, Enter plays, Esc stops. Red is worse.";
  return [html("div", { class: "help" }, html("span", {}, help), cards.length > 1 ? choice : null), list];
}

function drawExcerpts(section) {
  return cardList(section.cards, card => {
    const viewer = new Viewer(card.clip, card.tiers);
    return excerptCard(card, viewer, card.findings[0], card.findings.map(mark => shortcut(viewer, mark, "finding", mark.label)));
  });
}
