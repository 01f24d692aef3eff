// Draws the section of pronunciation scores: a table of the weakest phones, and a card for each excerpt with its scored words.

/* global ExcerptViewer, cardList, describeSpan, excerptCard, html, jumpButton, linkByArrowKeys */
/* exported drawPronunciation */

const MAX_PHONE_SCORE = 2;

/**
 * Draws a table with a column for each phone.
 * @param {PhoneStatistics[]} phones
 */
function drawWeakestPhones(phones) {
  /**
   * @param {string} heading
   * @param {(statistics: PhoneStatistics) => HTMLElement} drawCell
   */
  const drawRow = (heading, drawCell) => html("tr", {}, html("th", { scope: "row" }, heading), phones.map(drawCell));
  const rows = [
    drawRow("Weakest phones", ({ phone }) => html("th", { scope: "col" }, phone)),
    drawRow("Mean score", ({ score }) =>
      html("td", { class: "wrong", "--alarm": 1 - score / MAX_PHONE_SCORE }, score.toFixed(2))),
    drawRow("Tokens", ({ count }) => html("td", {}, count)),
  ];
  if (phones.some(({ substitute }) => substitute)) {
    rows.push(drawRow("Most often like", ({ substitute }) => html("td", {}, substitute)));
  }
  return html("div", { class: "card weakest" }, html("table", {}, rows));
}

/** @param {Mark} phone */
function drawScoredPhone(phone) {
  const substitute = phone.substitute ? html("small", {}, `→${phone.substitute}`) : null;
  return html("span", { class: "phone", "--alarm": phone.alarm, title: describeSpan(phone) }, phone.label, substitute);
}

/**
 * Draws a word with its score and its phones. A word that has times is a button that plays it.
 * @param {ExcerptViewer} viewer
 * @param {ScoredWord} word
 */
function drawScoredWord(viewer, word) {
  const content = [
    html("span", { class: "spelling", "--alarm": word.alarm }, html("bdi", {}, word.label), " ", html("small", {}, word.score)),
    html("span", { class: "phones" }, word.phones.map(drawScoredPhone)),
  ];
  const hasTimes = word.end > word.start;
  return hasTimes ? jumpButton(viewer, word, "word", content) : html("span", { class: "word" }, content);
}

/**
 * @param {PronunciationSection} section
 * @returns {Content}
 */
function drawPronunciation(section) {
  const cards = cardList(section.cards, card => {
    const viewer = new ExcerptViewer(card.clip, card.tiers);
    const words = card.words.map(word => drawScoredWord(viewer, word));
    linkByArrowKeys([words.filter(word => word.matches("button"))]);

    // The first tier holds the words. A card whose words have no times has no tiers.
    const worstWord = card.tiers.at(0)?.marks.reduce((worst, word) => (word.alarm > worst.alarm ? word : worst));
    return excerptCard(card, viewer, worstWord, html("strong", {}, card.verdict), html("div", { class: "reading" }, words));
  });
  return [section.phones.length > 0 ? drawWeakestPhones(section.phones) : null, cards];
}
