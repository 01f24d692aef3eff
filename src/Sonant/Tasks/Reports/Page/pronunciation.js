// Scores of pronunciation: the weakest phones, and each excerpt's text with its scores.

function weakestPhones(phones) {
  const row = (name, cell) => html("tr", {}, html("th", { scope: "row" }, name), phones.map(cell));
  return html("div", { class: "card weakest" }, html(
    "table", {},
    row("Weakest phones", each => html("th", { scope: "col" }, each.phone)),
    row("Mean score", each => html("td", { class: "wrong", "--alarm": 1 - each.score / 2 }, each.score.toFixed(2))),
    row("Tokens", each => html("td", {}, each.count)),
    phones.some(each => each.substitute) ? row("Most often like", each => html("td", {}, each.substitute)) : null));
}

function scoredWord(viewer, word) {
  const phone = each => html(
    "span", { class: "phone", "--alarm": each.alarm, title: describe(each) },
    each.label, each.substitute && html("small", {}, `→${each.substitute}`));
  const content = [
    html("span", { class: "spelling", "--alarm": word.alarm }, html("bdi", {}, word.label), " ", html("small", {}, word.score)),
    html("span", { class: "phones" }, word.phones.map(phone)),
  ];
  return word.end > word.start ? shortcut(viewer, word, "word", ...content) : html("span", { class: "word" }, content);
}

function drawPronunciation(section) {
  const cards = cardList(section.cards, card => {
    const viewer = new Viewer(card.clip, card.tiers);
    const worst = card.tiers[0]?.marks.reduce((found, word) => (word.alarm > found.alarm ? word : found));
    const words = card.words.map(word => scoredWord(viewer, word));
    linkByArrows([words.filter(word => word.matches("button"))]);
    return excerptCard(card, viewer, worst, html("strong", {}, card.verdict), html("div", { class: "reading" }, words));
  });
  return [section.phones.length > 0 ? weakestPhones(section.phones) : null, ...cards];
}
