// The track plan: what is lit on it, picking a start and a destination, and zooming.

const plan = $("#plan");
const viewport = $("#viewport");
const ENDS = "g.signal, g.border, g.buffer";
const SECOND_STYLES = ["route", "route-end", "overlap", "overlap-end"];
const SMALLEST_FIRST_SCALE = 0.8;
const SMALLEST_SCALE_TO_REVEAL = 0.55;
const SHARE_OF_WINDOW = 0.42;
const REVEAL_MARGIN = 60;
let scale = 1;
let firstScale = 1;
let zoomedByHand = false;

function overlaysOf(route) {
  const options = overlapsOf(route).flatMap((overlap) => overlap.options);
  const chosen = options.filter((option) => state.options?.includes(option.id) ?? true);
  return [data.routes[route].overlay, ...chosen.map((option) => option.overlay)];
}

/** The numbers of the overlays, each of which maps styles to shapes. Those of the second route lie beneath, in styles of their own. */
function litOverlays() {
  const [one, other] = state.routes;
  const spots = state.note?.spots ?? [];
  if (state.pair) {
    const conflict = conflictsOf(one).get(other);
    const causes = conflict && !state.note ? causesOf(conflict).flatMap((cause) => cause.spots) : [];
    return { first: [...overlaysOf(one), ...causes, ...spots], second: overlaysOf(other) };
  }
  if (state.routes.length || state.note) {
    const parts = state.routes.slice(0, -1).map((route) => data.routes[route].overlay);
    return { first: [...parts, ...state.routes.slice(-1).flatMap(overlaysOf), ...spots], second: [] };
  }
  const grave = data.remarks.filter((remark) => remark.grave).flatMap((remark) => remark.spots);
  return { first: [data.standing[state.regime] ?? [], grave].flat(), second: [] };
}

function shapeOf(overlays, style, className) {
  const shapes = new Set(overlays.flatMap((overlay) => data.shapes[data.overlays[overlay][style]] ?? []));
  if (!shapes.size) return [];
  const path = document.createElementNS(plan.namespaceURI, "path");
  path.setAttribute("class", className);
  path.setAttribute("d", [...shapes].join(""));
  return [path];
}

function destinationsFrom(start) {
  const chains = [...routeSheet.rows.map((_, index) => [index]), ...data.chains];
  return chains.filter((chain) => data.routes[chain[0]].ends[0] === start);
}

const destinationOf = (chain) => data.routes[chain.at(-1)].ends[1];

function lightDrawing() {
  if (!plan) return;
  const { first, second } = litOverlays();
  $$(".under, .over", plan).forEach((layer, index) => {
    const paths = data.layers[index].flatMap((style) => [
      ...(SECOND_STYLES.includes(style) ? shapeOf(second, style, `second ${style}`) : []),
      ...shapeOf(first, style, style),
    ]);
    const beneath = (path) => (path.matches(".second.route, .second.overlap") ? 1 : path.matches(".spot-area, .claim") ? 0 : 2);
    layer.replaceChildren(...paths.sort((a, b) => beneath(a) - beneath(b)));
  });
  const offered = new Set(state.start === null ? [] : destinationsFrom(state.start).map(destinationOf));
  for (const end of $$(ENDS, plan)) {
    end.classList.toggle("picked", end.dataset.name === state.start);
    end.classList.toggle("offered", offered.has(end.dataset.name));
  }
  if (state.routes.length || state.note) reveal($$(".route, .overlap, .spot, .spot-area", plan));
}

/** Scrolls to the paths, and zooms out for as long as they would not fit. */
function reveal(paths) {
  if (!paths.length) return;
  const extents = paths.map((path) => path.getBBox());
  const width = Math.max(...extents.map((box) => box.x + box.width)) - Math.min(...extents.map((box) => box.x));
  const fitting = viewport.clientWidth / (width + 2 * REVEAL_MARGIN);
  if (!zoomedByHand) zoom(Math.min(firstScale, Math.max(fitting, SMALLEST_SCALE_TO_REVEAL)));
  const boxes = paths.map((path) => path.getBoundingClientRect());
  const view = viewport.getBoundingClientRect();
  const shift = (low, high) => {
    const start = Math.min(...boxes.map((box) => box[low]));
    const end = Math.max(...boxes.map((box) => box[high]));
    return start >= view[low] && end <= view[high] ? 0 : (start + end - view[low] - view[high]) / 2;
  };
  viewport.scrollBy(shift("left", "right"), shift("top", "bottom"));
}

function pickEnd(name) {
  const chain = state.start === null ? null : destinationsFrom(state.start).find((c) => destinationOf(c) === name);
  choose(chain ? { routes: chain } : { start: name === state.start ? null : name });
}

function zoom(factor) {
  const { width, height } = plan.viewBox.baseVal;
  const middle = (viewport.scrollLeft + viewport.clientWidth / 2) / scale;
  scale = Math.min(4, Math.max(0.02, factor));
  plan.style.width = `${width * scale}px`;
  plan.style.height = `${height * scale}px`;
  viewport.scrollLeft = middle * scale - viewport.clientWidth / 2;
}

function fittingScale(room) {
  const { width, height } = plan.viewBox.baseVal;
  return Math.min(1.3, (viewport.clientWidth - 2) / width, (room - 2) / height);
}

function startDrawing() {
  if (!plan) return;
  const used = new Set(data.routes.flatMap((route) => route.ends));
  const ends = $$(ENDS, plan).filter((end) => used.has(end.dataset.name));
  const left = (end) => Number(end.querySelector(".target").getAttribute("x"));
  for (const end of ends.sort((a, b) => left(a) - left(b))) {
    end.setAttribute("role", "button");
    end.setAttribute("aria-label", `${end.classList[0]} ${end.dataset.name}`);
    plan.querySelector(".over").before(end); // so that the arrow keys go from west to east
  }
  roving(plan, "[role=button]");
  plan.addEventListener("click", (event) => {
    const end = event.target.closest("[role=button]");
    if (end) pickEnd(end.dataset.name);
  });
  for (const button of $$("[data-zoom]")) {
    const factor = button.dataset.zoom;
    button.addEventListener("click", () => {
      zoom(factor === "fit" ? fittingScale(viewport.clientHeight) : scale * factor);
      zoomedByHand = true;
    });
  }
  const room = innerHeight * SHARE_OF_WINDOW;
  firstScale = Math.max(SMALLEST_FIRST_SCALE, fittingScale(room));
  zoom(firstScale);
  viewport.style.height = `${Math.min(room, plan.viewBox.baseVal.height * scale + 18)}px`;
  viewport.scrollLeft = 0;
}
