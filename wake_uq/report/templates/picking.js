// Picking a point on a figure, by pointer or by keyboard. The panel moves beside the figure in use.

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEPS = { PageUp: -1, PageDown: 1 };
const state = { point: 0, quantity: data.quantities[0], view: null, wholeBudget: false };

const title = element("h3", { ariaLive: "polite" });
const body = element("div", {
  onchange: ({ target }) => change({ quantity: data.quantities[target.value] }, "input:checked"),
  onclick: ({ target }) => {
    if (target.matches(".more")) change({ wholeBudget: !state.wholeBudget }, ".more");
  },
});
const buttons = element(
  "div",
  { className: "buttons" },
  element("button", { ariaLabel: `Previous ${data.noun}`, onclick: () => step(-1) }, "‹"),
  element("button", { ariaLabel: `Next ${data.noun}`, onclick: () => step(1) }, "›"),
  element("button", { onclick: () => pick(state.quantity.leastCertain) }, "Largest U"),
);
const panel = element(
  "section",
  { id: "point-panel", ariaLabel: `The chosen ${data.noun}` },
  element("header", {}, title, buttons),
  body,
);
const hint = element(
  "p",
  { className: "hint" },
  `Click or tap a ${data.noun} on a figure for its budget${data.repeats ? " and repeats" : ""}. Arrow keys move on.`,
);

const layouts = data.layouts.map((layout) => ({
  ...layout,
  spotOf: new Map(layout.points.map((point, spot) => [point, spot])),
  // Along a single line of points only left and right matter.
  isLine: layout.x.every((x, spot) => spot === 0 || x > layout.x[spot - 1]),
}));
const views = Array.from(document.querySelectorAll("figure.pickable"), makePickable);

function makePickable(figure, index) {
  const { layout, quantity } = data.figures[index];
  const [marker, hover] = ["marker", "marker hover"].map((className) => element("span", { className, hidden: true }));
  const frame = figure.querySelector(".frame");
  const view = { figure, frame, marker, layout: layouts[layout], quantity };
  if (!view.layout.points.length) return view;
  frame.append(hover, marker);
  Object.assign(frame, {
    tabIndex: 0,
    role: "application",
    ariaLabel: `${frame.firstElementChild.alt} Arrow keys, Page Up and Page Down pick a ${data.noun}.`,
    onclick: (event) => pick(pointUnder(view, event), view),
    onkeydown: (event) => onKey(view, event),
    onpointerleave: () => (hover.hidden = true),
    onpointermove: (event) => {
      if (event.pointerType !== "mouse") return;
      const point = pointUnder(view, event);
      place(hover, view.layout, point);
      frame.title = positionOf(point);
    },
  });
  return view;
}

// The point with the least cost, which is given its offset in pixels from a place on the figure.
function cheapest({ frame, layout }, x, y, cost) {
  const { width, height } = frame.getBoundingClientRect();
  let [best, least] = [undefined, Infinity];
  layout.points.forEach((point, spot) => {
    const down = layout.isLine ? 0 : ((layout.y[spot] - y) * height) / data.steps;
    const price = cost(((layout.x[spot] - x) * width) / data.steps, down);
    if (price < least) [best, least] = [point, price];
  });
  return best;
}

function pointUnder(view, event) {
  const box = view.frame.getBoundingClientRect();
  const [x, y] = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  return cheapest(view, x * data.steps, y * data.steps, Math.hypot);
}

function neighbour(view, [towardsX, towardsY]) {
  const { x, y, spotOf, points } = view.layout;
  const spot = spotOf.get(state.point);
  if (spot === undefined) return points[0];
  const found = cheapest(view, x[spot], y[spot], (right, down) => {
    const along = right * towardsX + down * towardsY;
    const across = Math.abs(right * towardsY - down * towardsX);
    return along > 0.3 * across ? along + 2 * across : Infinity;
  });
  return found ?? state.point;
}

function onKey(view, event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key in DIRECTIONS) pick(neighbour(view, DIRECTIONS[event.key]), view);
  else if (event.key in STEPS) step(STEPS[event.key], view);
  else if (event.key === "Enter") pick(state.point, view);
  else return;
  event.preventDefault();
}

function step(by, view) {
  pick((state.point + by + pointCount) % pointCount, view);
}

function place(marker, layout, point) {
  const spot = layout.spotOf.get(point);
  marker.hidden = spot === undefined;
  if (marker.hidden) return;
  marker.style.left = `${(100 * layout.x[spot]) / data.steps}%`;
  marker.style.top = `${(100 * layout.y[spot]) / data.steps}%`;
}

// The panel is drawn anew, so the control that was used gets the focus back.
function change(choices, control) {
  Object.assign(state, choices);
  pick(state.point);
  body.querySelector(control).focus({ preventScroll: true });
}

// The panel takes the other half of the figure's row, and the figure stays where it is on the screen.
function moveBeside(view) {
  const before = view.figure.getBoundingClientRect();
  const onRight = before.left > view.figure.parentElement.getBoundingClientRect().left + before.width / 2;
  state.view?.figure.classList.remove("in-use", "on-right");
  view.figure.classList.add("in-use");
  view.figure.classList.toggle("on-right", onRight);
  view.figure.after(panel);
  view.figure.append(hint);
  if (state.view) {
    view.figure.style.position = "static";
    window.scrollBy(0, view.figure.getBoundingClientRect().top - Math.max(before.top, 0));
    view.figure.style.position = "";
  }
  state.view = view;
  state.quantity = data.quantities.find(({ name }) => name === view.quantity) ?? state.quantity;
}

function pick(point, view = state.view) {
  if (view !== state.view) moveBeside(view);
  state.point = point;
  title.textContent = positionOf(point);
  body.replaceChildren(...describe(state));
  for (const { marker, layout } of views) place(marker, layout, point);
}

const { spotOf, points } = views[0].layout;
pick(spotOf.has(data.first) ? data.first : (points[0] ?? 0), views[0]);
