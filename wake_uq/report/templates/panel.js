// The panel that shows one point: its values, its budget and its repeats.
// Text from the data only ever goes into text nodes.
"use strict";

const LEADING_SOURCES = 6;
const data = JSON.parse(document.getElementById("point-data").textContent);
const pointCount = data.flags.codes.length;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}

function decoded(column, row) {
  return column.texts[column.codes[row]];
}

function positionOf(point) {
  const parts = data.position.map((column) => {
    const [, name, unit] = column.heading.match(/^(.*?)(?: \((.*)\))?$/);
    const text = decoded(column, point);
    if (name === "Point" || name === "Plane") return `${name} ${text}`;
    return `${name} = ${text}${unit === "°" ? unit : unit ? ` ${unit}` : ""}`;
  });
  return parts.join(", ");
}

// Each column is a heading and the class of its cells.
function table(name, columns, rows) {
  const heads = columns.map(([heading, className = ""]) => element("th", { scope: "col", className }, heading));
  const lines = rows.map((cells) =>
    element("tr", {}, ...cells.map((cell, index) => element("td", { className: columns[index][1] ?? "" }, cell))),
  );
  const head = element("thead", {}, element("tr", {}, ...heads));
  return element("div", { className: `scroll ${name}` }, element("table", {}, head, element("tbody", {}, ...lines)));
}

function note(text) {
  return text ? element("p", { className: "note" }, text) : null;
}

function valuesOf(point, chosen) {
  const rows = data.quantities.map((quantity, index) => {
    const choice = element("input", { type: "radio", name: "quantity", value: index, checked: quantity === chosen });
    const parts = [quantity.bias, quantity.precision].map((column) => decoded(column, point));
    return [element("label", {}, choice, quantity.label), quantity.value[point], ...parts];
  });
  const columns = [["Quantity", "text"], ["Value ± U (95 %)"], ["Bias", "part"], ["Precision", "part"]];
  const biasOnly = rows.some(([, value]) => value.endsWith(data.biasOnlyMark));
  return [
    table("values", columns, rows),
    note(biasOnly ? `${data.biasOnlyMark} Bias only: precision was not assessed.` : ""),
  ];
}

// A count of last digits as a number; less than half a digit is small, but not nothing.
function digits(count, places) {
  if (count > 0 && count < 0.5) return `< ${digits(1, places)}`;
  const number = count * 10 ** -places;
  return places > 8 ? number.toExponential(String(Math.abs(count)).length - 1) : number.toFixed(Math.max(places, 0));
}

function shareBar(thousandths) {
  const fill = element("span", { className: thousandths < 0 ? "negative" : "" });
  fill.style.width = `${Math.min(Math.abs(thousandths) / 10, 100)}%`;
  return element("span", {}, `${digits(thousandths, 1)} %`, element("span", { className: "bar" }, fill));
}

function budgetOf(point, quantity, whole) {
  const heading = element("h4", {}, `Budget of ${quantity.name}`);
  const sources = quantity.sources
    .filter((source) => source.share[point] || source.contribution[point])
    .sort(
      (first, second) =>
        Math.abs(second.share[point]) - Math.abs(first.share[point]) ||
        second.contribution[point] - first.contribution[point],
    );
  if (!sources.length) return [heading, note(`This ${data.noun} has no budget.`)];
  const isLong = sources.length > LEADING_SOURCES + 1;
  const rows = (isLong && !whole ? sources.slice(0, LEADING_SOURCES) : sources).map((source) => [
    source.name,
    source.kind,
    source.kind === "correlation" ? "–" : digits(source.contribution[point], quantity.places[point]),
    shareBar(source.share[point]),
  ]);
  const columns = [["Source", "text"], ["Kind", "text kind"], ["At 95 %"], ["Share of variance"]];
  const offer = whole ? "Show the largest only" : `Show all ${sources.length} sources`;
  const more = element("button", { className: "more", ariaExpanded: whole }, offer);
  return [heading, table("budget", columns, rows), isLong ? more : null];
}

// A run's place beside the interval of the mean. Both arguments are in units of U.
function departureStrip(departure, reach) {
  if (departure === null) return "";
  const [band, dot] = ["band", "dot"].map((className) => element("span", { className }));
  band.style.width = `${100 / reach}%`;
  dot.style.left = `${50 + (50 * departure) / reach}%`;
  return element("span", { className: "strip", role: "img", ariaLabel: `${departure} U from the mean` }, band, dot);
}

function repeatsOf(point, quantity) {
  const repeats = data.repeats;
  if (!repeats) return [];
  const heading = element("h4", {}, `Repeats of ${quantity.name}`);
  const [start, end] = repeats.starts.slice(point, point + 2);
  const values = repeats.values[quantity.name];
  if (!values || start === end) return [heading, note(`The result keeps no single runs of ${quantity.name}.`)];
  const readings = Array.from({ length: end - start }, (_, index) => start + index);
  const reach = 1.1 * readings.reduce((most, reading) => Math.max(most, Math.abs(values.departures[reading])), 1);
  const rows = readings.map((reading) => {
    const flag = decoded(repeats.flags, reading);
    const remark = flag ? element("span", { className: "flag" }, flag) : null;
    const place = element("div", {}, departureStrip(values.departures[reading], reach), remark);
    return [decoded(repeats.run, reading), values.texts[reading], place];
  });
  const columns = [["Run", "text"], [quantity.name], ["Against the mean ± U", "text place"]];
  return [heading, table("repeats", columns, rows), note(repeats.note)];
}

function describe({ point, quantity, wholeBudget }) {
  const flags = decoded(data.flags, point);
  const facts = data.facts.filter((fact) => decoded(fact, point));
  return [
    note(facts.map((fact) => `${fact.heading}: ${decoded(fact, point)}`).join(" · ")),
    flags ? element("p", { className: "flagged" }, element("strong", {}, "Flagged: "), flags) : null,
    ...valuesOf(point, quantity),
    ...budgetOf(point, quantity, wholeBudget),
    ...repeatsOf(point, quantity),
    ...data.notes.map(note),
  ].filter((part) => part !== null);
}
