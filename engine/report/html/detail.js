// The panel that describes what is chosen.

const idOf = (route) => data.routes[route].id;
const routeButton = (route) => make("button", { "data-route": route }, idOf(route));

function routeDetail(route) {
  const { ends } = data.routes[route];
  const row = routeSheet.rows[route] ?? [];
  const facts = routeSheet.columns.flatMap((column, index) =>
    index > 3 && row[index] ? [make("dt", {}, column), make("dd", {}, row[index])] : [],
  );
  const isVariant = (other) => other !== route && data.routes[other].ends.every((end, side) => end === ends[side]);
  const variants = [...data.routes.keys()].filter(isVariant);
  const excluded = [...conflictsOf(route)].sort(([a], [b]) => a - b);
  const comparisons = excluded.map(([other, { mark }]) =>
    make("button", { "data-against": other }, `${idOf(other)} `, make("small", {}, mark)),
  );
  return [
    make("h2", {}, idOf(route)),
    make("p", {}, `A ${row[1] ?? ""} route from ${ends[0]} to ${ends[1]}.`),
    plan && !("route" in data.routes[route].overlay) && make("p", {}, "The layout has no such path, so none is drawn."),
    make("dl", {}, facts),
    overlapsOf(route).flatMap(overlapDetail),
    variants.length ? [make("h3", {}, "Other ways"), make("p", { class: "chips" }, variants.map(routeButton))] : [],
    make("h3", {}, `Excludes ${excluded.length} ${excluded.length === 1 ? "route" : "routes"}`),
    make("p", { class: "chips", id: "excluded" }, comparisons),
  ];
}

function overlapDetail({ length, options }) {
  const items = options.map(({ id, text }) =>
    make("li", {}, make("button", { "data-option": id, "aria-pressed": String(id === state.option) }, id), ` ${text}`),
  );
  const title = length ? `Overlap of ${length} m` : options.length ? "Overlap" : "No overlap";
  return [make("h3", {}, title), make("ul", {}, items)];
}

function pairDetail(one, other) {
  const conflict = conflictsOf(one).get(other);
  const both = make("p", { class: "chips" }, routeButton(one), " solid, ", routeButton(other), " dashed");
  const title = `${idOf(one)} and ${idOf(other)}`;
  if (!conflict) return [make("h2", {}, title), make("p", {}, `The table lists no conflict (${state.regime} overlaps).`), both];
  const causes = causesOf(conflict).map(({ sentence, source }) => make("li", {}, `${sentence} `, make("small", {}, source)));
  const options = `They may stand together with these options (${idOf(conflict.first)} + ${idOf(conflict.second)}):`;
  return [
    make("h2", {}, title),
    make("p", {}, `They exclude each other (${state.regime} overlaps).`),
    make("ul", { id: "why" }, causes),
    conflict.unless.length ? [make("p", {}, options), make("ul", {}, conflict.unless.map((pair) => make("li", {}, pair)))] : [],
    both,
  ];
}

function remarkDetail(remark) {
  const [label, text] = $(`[data-remark="${remark}"]`).children;
  return [
    make("h2", {}, label.textContent),
    make("p", { class: "remark" }, text.textContent),
    make("p", { class: "chips" }, data.remarks[remark].routes.map(routeButton)),
  ];
}

function startDetail(start) {
  const routes = destinationsFrom(start).filter((chain) => chain.length === 1);
  const advice = routes.length ? "Now pick one of the framed destinations." : "No route starts here.";
  return [make("h2", {}, `From ${start}`), make("p", {}, advice), make("p", { class: "chips" }, routes.flat().map(routeButton))];
}

function detailParts() {
  if (state.remark !== null) return remarkDetail(state.remark);
  if (state.pair) return pairDetail(...state.routes);
  if (state.routes.length === 1) return routeDetail(state.routes[0]);
  if (state.routes.length) return [make("h2", {}, "Compound route"), make("p", { class: "chips" }, state.routes.map(routeButton))];
  if (state.start !== null) return startDetail(state.start);
  return [
    make("p", {}, "Choose a route in the table, or a start and then a destination on the drawing."),
    make("p", {}, "Choose a cell of the conflict matrix to see both routes, and why they exclude each other."),
    make("p", {}, "Tab and the arrow keys move, Enter chooses, Esc clears."),
  ];
}

function showDetail() {
  const detail = $("#detail");
  const hadFocus = detail.contains(document.activeElement);
  detail.replaceChildren(make("div", { tabindex: -1 }, detailParts().flat()));
  if (hadFocus) (detail.querySelector("[aria-pressed=true]") ?? detail.firstChild).focus();
  const excluded = $("#excluded");
  if (excluded) roving(excluded, "button");
}
