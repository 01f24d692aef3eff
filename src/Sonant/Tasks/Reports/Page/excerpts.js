// Draws a section of excerpts as a list of cards, worst first. The section of pronunciation scores uses the same cards.

/* global ExcerptViewer, describeSpan, formatSpan, html, playButton */
/* exported cardList, drawExcerpts, excerptCard, hasExcerpts, jumpButton, scrollToWorstMarks */

const CARD_HELP = "Click a label, or drag over the spectrogram, to listen. Arrows move, Enter plays, Esc stops. Red is worse.";

/**
 * The viewer of every card in the page, with the card's worst mark if it has one.
 * @type {Map<ExcerptViewer, Mark | undefined>}
 */
const worstMarkByViewer = new Map();

function hasExcerpts() {
  return worstMarkByViewer.size > 0;
}

/** Scrolls each viewer to its worst mark. The cards must be in the page, and a new zoom or order needs another call. */
function scrollToWorstMarks() {
  for (const [viewer, mark] of worstMarkByViewer) {
    if (mark) {
      viewer.scrollTo(mark);
    }
  }
}

/**
 * Creates a button, for use outside a viewer, that scrolls the viewer to a mark and plays the mark.
 * @param {ExcerptViewer} viewer
 * @param {Mark} mark
 * @param {string} className
 * @param {Content} content
 */
function jumpButton(viewer, mark, className, content) {
  const jump = () => {
    viewer.scrollTo(mark);
    viewer.play(mark);
  };
  return html("button", { class: className, "--alarm": mark.alarm, title: describeSpan(mark), onclick: jump }, content);
}

/**
 * @param {Card} card
 * @param {ExcerptViewer} viewer
 * @param {Mark | undefined} worstMark The mark that the viewer shows first.
 * @param {Content} remarks What ends the card's heading.
 * @param {Content} body What goes between the heading and the viewer.
 */
function excerptCard(card, viewer, worstMark, remarks, body = null) {
  worstMarkByViewer.set(viewer, worstMark);
  const showsSpeaker = card.speaker !== "" && card.speaker !== card.id;
  const speaker = showsSpeaker ? html("bdi", {}, card.speaker) : null;
  const heading = html(
    "div", { class: "heading" },
    playButton("Play the excerpt", () => [viewer.playRequest(card.clip)]),
    html("h3", {}, card.id),
    html("span", { class: "facts" }, speaker, html("bdi", {}, formatSpan(card.clip, 1))),
    html("span", { class: "remarks" }, remarks));
  return html("article", { class: "card" }, heading, body, viewer.element);
}

/**
 * Draws cards under a line of help and a menu that chooses their order.
 * @template {Card} CardType
 * @param {CardType[]} cards The cards, worst first.
 * @param {(card: CardType) => HTMLElement} drawCard
 * @returns {Content}
 */
function cardList(cards, drawCard) {
  const worstFirst = cards.map(card => ({ place: card.place, element: drawCard(card) }));
  const asRecorded = [...worstFirst].sort((a, b) => a.place - b.place);
  const list = html("div", { class: "cards" }, worstFirst.map(card => card.element));

  const orderMenu = html(
    "select", { class: "order" },
    html("option", { value: "worst" }, "worst first"),
    html("option", { value: "place" }, "as recorded"));
  orderMenu.addEventListener("change", () => {
    const order = orderMenu.value === "worst" ? worstFirst : asRecorded;
    list.append(...order.map(card => card.element));
    scrollToWorstMarks();
  });

  const help = html(
    "div", { class: "help" },
    html("span", {}, CARD_HELP),
    cards.length > 1 ? html("label", {}, "Order ", orderMenu) : null);
  return [help, list];
}

/** @param {ExcerptSection} section */
function drawExcerpts(section) {
  return cardList(section.cards, card => {
    const viewer = new ExcerptViewer(card.clip, card.tiers);
    const findings = card.findings.map(mark => jumpButton(viewer, mark, "finding", mark.label));
    return excerptCard(card, viewer, card.findings[0], findings);
  });
}
