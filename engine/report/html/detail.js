// The panel that describes what is chosen.

const idOf = (route) => data.routes[route].id;
const routeButton = (route) => make("button", { "data-route": route }, idOf(route));

function optionsButton(ids) {
  const key = JSON.stringify(ids);
  const pressed = String(key === JSON.stringify(state.options));
  return make("button", { "data-options": key, "aria-pressed": pressed }, ids.map((id) => id ?? "no overlap").join(" + "));
}

/** The cells of a row that hold something, under their headings. */
function factsOf(sheet, row, leftOut = []) {
  const facts = sheet.columns.flatMap((column, index) =>
    row[index] && !leftOut.includes(column) ? [make("dt", {}, column), make("dd", {}, row[index])] : [],
  );
  return make("dl", {}, facts);
}

/** What the other tables say of one route, in the chosen regime. */
function rowsAbout(route) {
  const others = data.sheets.filter((sheet) => sheet !== routeSheet && !["compounds", "conflicts"].includes(sheet.name));
  return others.flatMap((sheet) => {
    const holds = (row) => [undefined, "", state.regime].includes(row[sheet.columns.indexOf("Regime")]);
    const rows = sheet.rows.filter((row, index) => sheet.subjects[index]?.[0].includes(route) && holds(row));
    const said = sheet.columns.filter((column) => /^(Route|Regime)\b/.test(column));
    return rows.length ? [make("h3", {}, sheet.title), ...rows.map((row) => factsOf(sheet, row, said))] : [];
  });
}

function routeDetail(route) {
  const { ends, overlay } = data.routes[route];
  const row = routeSheet.rows[route];
  if (!row) return [make("h2", {}, idOf(route)), make("p", {}, "This route is not in the table.")];
  const isVariant = (other) => other !== route && data.routes[other].ends.every((end, side) => end === ends[side]);
  const variants = [...data.routes.keys()].filter(isVariant);
  const excluded = [...conflictsOf(route)].sort(([a], [b]) => a - b);
  const comparisons = excluded.map(([other, { mark }]) =>
    make("button", { "data-against": other }, `${idOf(other)} `, make("small", {}, mark)),
  );
  return [
    make("h2", {}, idOf(route)),
    make("p", {}, `A ${row[1]} route from ${ends[0]} to ${ends[1]}.`),
    plan && !("route" in data.overlays[overlay]) && make("p", {}, "The layout has no such path, so none is drawn."),
    factsOf(routeSheet, row, routeSheet.columns.slice(0, 4)),
    overlapsOf(route).flatMap(overlapDetail),
    variants.length ? [make("h3", {}, "Other ways"), make("p", { class: "chips" }, variants.map(routeButton))] : [],
    make("h3", {}, `Excludes ${excluded.length} ${excluded.length === 1 ? "route" : "routes"}`),
    make("p", { class: "chips", id: "excluded" }, comparisons),
    rowsAbout(route),
  ];
}

function overlapDetail({ length, options }) {
  const items = options.map(({ id, text }) => make("li", {}, optionsButton([id]), ` ${text}`));
  const title = length ? `Overlap of ${length} m` : options.length ? "Overlap" : "No overlap";
  return [make("h3", {}, title), make("ul", {}, items)];
}

function claimsOf(route) {
  return overlapsOf(route).flatMap(({ length, options }) => [
    make("h3", {}, `Overlap of ${idOf(route)} `, make("small", {}, length ? `${length} m` : "")),
    make("ul", {}, options.map(({ id, text }) => make("li", {}, `${id} ${text}`))),
  ]);
}

function pairDetail(one, other) {
  const conflict = conflictsOf(one).get(other);
  const title = make("h2", {}, `${idOf(one)} and ${idOf(other)}`);
  const both = make("p", { class: "chips" }, routeButton(one), " solid, ", routeButton(other), " dashed");
  if (!conflict) return [title, make("p", {}, `The table lists no conflict (${state.regime} overlaps).`), both];
  const causes = causesOf(conflict);
  const { first, second, unless } = conflict;
  const verdict = `They exclude each other${unless.length ? ", unless they have the right options" : ""}`;
  const options = [
    make("h3", {}, "Options that go together ", make("small", {}, `${idOf(first)} + ${idOf(second)}`)),
    make("ul", { id: "unless" }, unless.map((pair) => make("li", {}, optionsButton(pair)))),
  ];
  return [
    title,
    make("p", {}, `${verdict} (${state.regime} overlaps).`),
    make("ul", { id: "why" }, causes.map(({ sentence, source }) => make("li", {}, `${sentence} `, make("small", {}, source)))),
    both,
    unless.length ? options : [],
    causes.some((cause) => cause.byOverlap) ? [one, other].flatMap(claimsOf) : [],
  ];
}

function rowDetail({ sheet, row }) {
  return [make("h2", {}, sheet.title), factsOf(sheet, sheet.rows[row]), make("p", { class: "chips" }, state.routes.map(routeButton))];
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
  if (state.note) return state.note.sheet ? rowDetail(state.note) : remarkDetail(state.note.remark);
  if (state.pair) return pairDetail(...state.routes);
  if (state.routes.length === 1) return routeDetail(state.routes[0]);
  if (state.routes.length) return [make("h2", {}, "Compound route"), make("p", { class: "chips" }, state.routes.map(routeButton))];
  if (state.start !== null) return startDetail(state.start);
  return [
    make("p", {}, "Choose a route in the table, or a start and then a destination on the drawing."),
    make("p", {}, "Choose a cell of the conflict matrix to see both routes, and why they exclude each other."),
    make("p", {}, "A row of any other table shows its elements on the drawing."),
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
