// Draws the section that compares a hypothesis with its reference: the confusion matrix and the commonest substitutions.

/* global drawGallery, html */
/* exported drawConfusions */

/**
 * Says in words what a cell of the matrix counts.
 * @param {string[]} labels
 * @param {number} reference The index of the row's label.
 * @param {number} hypothesis The index of the column's label.
 */
function describeConfusion(labels, reference, hypothesis) {
  const noLabel = labels.length - 1;
  if (reference === noLabel) {
    return `${labels[hypothesis]} inserted`;
  }
  if (hypothesis === noLabel) {
    return `${labels[reference]} deleted`;
  }
  if (hypothesis === reference) {
    return `${labels[reference]} correct`;
  }
  return `${labels[reference]} taken for ${labels[hypothesis]}`;
}

/**
 * Draws the row of one reference label, or nothing if the label never occurs in the reference.
 * @param {ConfusionMatrix} matrix
 * @param {number} reference The index of the row's label.
 */
function drawMatrixRow({ labels, counts }, reference) {
  const total = counts[reference].reduce((sum, count) => sum + count);
  if (total === 0) {
    return null;
  }
  const cells = counts[reference].map((count, hypothesis) => {
    if (count === 0) {
      return html("td");
    }

    // The square root makes rare errors visible. An error is fully coloured when it makes up a third of its row.
    const isCorrect = hypothesis === reference;
    const intensity = isCorrect ? count / total : Math.min(1, Math.sqrt(3 * count / total));
    const percent = (100 * count / total).toFixed(1);
    const title = `${describeConfusion(labels, reference, hypothesis)}: ${count} of ${total} (${percent}%)`;
    const text = count < 1000 ? count : `${Math.round(count / 1000)}k`;
    return html("td", { class: isCorrect ? "correct" : "wrong", "--alarm": intensity, title }, text);
  });
  return html("tr", {}, html("th", { scope: "row" }, labels[reference]), cells);
}

/** @param {ConfusionMatrix} matrix */
function drawMatrix(matrix) {
  const { labels } = matrix;
  const caption = `A row is the reference's label, and a column what was given for it. ${labels.at(-1)} is no label.`;
  const header = html("tr", {}, html("td"), labels.map(label => html("th", { scope: "col" }, label)));
  const rows = labels.map((_, reference) => drawMatrixRow(matrix, reference));
  const table = html("table", {}, html("caption", {}, caption), html("thead", {}, header), html("tbody", {}, rows));
  return html("div", { class: "card matrix", tabindex: 0, role: "region", "aria-label": "Confusion matrix" }, table);
}

/** @param {ConfusionSection} section */
function drawConfusions(section) {
  /** @type {Content[]} */
  const content = [];
  if (section.matrix !== null) {
    content.push(drawMatrix(section.matrix));
  }
  if (section.rows.length > 0) {
    content.push(html("h3", { class: "part" }, "Commonest substitutions (reference → given)"), drawGallery(section));
  }
  return content;
}
