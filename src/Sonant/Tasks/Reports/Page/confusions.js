// The confusion matrix, and the commonest substitutions.

function confusionMatrix({ labels, counts }) {
  const nothing = labels.length - 1;
  const meaning = (right, given) => {
    if (right === nothing) {
      return `${labels[given]} inserted`;
    }
    return `${labels[right]} ${given === nothing ? "deleted" : given === right ? "correct" : `taken for ${labels[given]}`}`;
  };
  const rows = counts.map((row, right) => {
    const total = row.reduce((sum, count) => sum + count);
    const cell = (count, given) => count === 0 ? html("td") : html("td", {
      class: given === right ? "correct" : "wrong",
      "--alarm": given === right ? count / total : Math.min(1, Math.sqrt(3 * count / total)),
      title: `${meaning(right, given)}: ${count} of ${total} (${(100 * count / total).toFixed(1)}%)`,
    }, count < 1000 ? count : `${Math.round(count / 1000)}k`);
    return total === 0 ? null : html("tr", {}, html("th", { scope: "row" }, labels[right]), row.map(cell));
  });
  return html("div", { class: "card matrix", tabindex: 0, role: "region", "aria-label": "Confusion matrix" }, html(
    "table", {},
    html("caption", {}, `A row is the reference's label, and a column what was given for it. ${labels[nothing]} is no label.`),
    html("thead", {}, html("tr", {}, html("td"), labels.map(label => html("th", { scope: "col" }, label)))),
    html("tbody", {}, rows)));
}

function drawConfusions(section) {
  const list = section.rows.length === 0 ? [] : [
    html("h3", { class: "part" }, "Commonest substitutions (reference → given)"), ...drawGallery(section),
  ];
  return [section.matrix && confusionMatrix(section.matrix), ...list];
}
