// The tables and the conflict matrix. Only what is on view is built, so that a whole line opens quickly.

const FIRST_ROWS = 300;
const MATRIX_BLOCK = 100;
const panel = $("#panel");
const view = { allRows: false, blocks: [0, 0] };

/** Every word of the search must occur. A word in double quotes must be a whole name. */
function searchTest() {
  const terms = [...$("#search").value.toLowerCase().matchAll(/"([^"]+)"|\S+/g)];
  const hasName = (cells, name) => cells.some((cell) => cell === name || cell.split(/[,;]? /).includes(name));
  return (row) => {
    const cells = terms.length ? row.map((cell) => cell.toLowerCase()) : [];
    return terms.every(([word, name]) => (name ? hasName(cells, name) : cells.some((cell) => cell.includes(word))));
  };
}

function filterTest() {
  const cell = (route, column) => routeSheet.rows[route][routeSheet.columns.indexOf(column)];
  const [chosen] = state.routes;
  return {
    all: () => true,
    train: (route) => cell(route, "Kind") !== "shunt",
    shunt: (route) => cell(route, "Kind") === "shunt",
    default: (route) => !Number(cell(route, "Rank") ?? 0) && !Number(cell(route, "Level") ?? 0),
    excluded: (route) => chosen === undefined || route === chosen || conflictsOf(chosen).has(route),
  }[$("#filter").value];
}

function shownRows(sheet) {
  const found = searchTest();
  const passes = sheet === routeSheet ? filterTest() : () => true;
  return [...sheet.rows.keys()].filter((index) => found(sheet.rows[index]) && passes(index));
}

/** Of the `wanted` columns, those that are empty throughout are left out. */
function tableOf(sheet, indexes, wanted = [...sheet.columns.keys()]) {
  const columns = wanted.filter((column) => sheet.rows.some((row) => row[column]));
  const lights = (index) => sheet.subjects[index]?.some((numbers) => numbers.length);
  const rows = indexes.map((index) => {
    const row = sheet.rows[index];
    const cells = columns.map((column) => (column ? make("td", {}, row[column]) : make("th", { scope: "row" }, row[0])));
    return make("tr", sheet === routeSheet ? { "data-route": index } : { "data-subject": lights(index) && index }, cells);
  });
  const headings = columns.map((column) => make("th", { scope: "col" }, sheet.columns[column]));
  return make("table", { class: "list" }, make("thead", {}, make("tr", {}, headings)), make("tbody", {}, rows));
}

function matrixOf(rows, columns, regime = state.regime) {
  const headings = columns.map((route) => make("th", { scope: "col" }, make("span", {}, data.routes[route].id)));
  const body = rows.map((route) => {
    const cells = columns.map((other) => {
      const mark = conflictsOf(route, regime).get(other)?.mark ?? "";
      return make("td", { "data-other": other, class: other === route ? "self" : mark && "conflict" }, mark);
    });
    return make("tr", { "data-row": route }, make("th", { scope: "row" }, data.routes[route].id), cells);
  });
  const head = make("thead", {}, make("tr", {}, make("th"), headings));
  return make("table", { class: "matrix", role: "grid" }, head, make("tbody", {}, body));
}

function blocksOf(routes, most) {
  const count = Math.ceil(routes.length / most);
  const size = Math.ceil(routes.length / count);
  return Array.from({ length: count }, (_, n) => routes.slice(n * size, (n + 1) * size));
}

function blockPicker(label, axis, blocks) {
  const options = blocks.map((block) => make("option", {}, `${data.routes[block[0]].id} … ${data.routes[block.at(-1)].id}`));
  const select = make("select", { "data-axis": axis }, options);
  select.selectedIndex = view.blocks[axis];
  select.addEventListener("change", () => {
    view.blocks[axis] = select.selectedIndex;
    showPanel();
    $(`[data-axis="${axis}"]`).focus();
  });
  return make("label", {}, label, select);
}

function showMatrix() {
  const blocks = blocksOf(shownRows(routeSheet), MATRIX_BLOCK);
  const [rows, columns] = view.blocks.map((block) => blocks[block] ?? []);
  const pickers = blocks.length > 1 ? [blockPicker("Rows ", 0, blocks), blockPicker("Columns ", 1, blocks)] : [];
  const matrix = matrixOf(rows, columns);
  roving(matrix, "td", () => columns.length);
  panel.replaceChildren(make("p", {}, pickers, panel.dataset.conflictKey), matrix);
}

function showList(sheet) {
  const indexes = shownRows(sheet);
  const shown = view.allRows ? indexes : indexes.slice(0, FIRST_ROWS);
  const table = tableOf(sheet, shown);
  roving(table, "[data-route], [data-subject]");
  const more = shown.length < indexes.length && make("button", { id: "more" }, `Show all ${indexes.length}`);
  panel.replaceChildren(table, make("p", {}, `${shown.length} of ${sheet.rows.length} rows. `, more));
}

function showPanel() {
  for (const tab of $$("[data-tab]")) tab.setAttribute("aria-selected", tab.dataset.tab === state.tab);
  for (const select of $$("#other-tables")) select.value = $("[aria-selected=true]") ? "" : state.tab;
  const sheet = data.sheets.find(({ name }) => name === state.tab);
  if (sheet) showList(sheet);
  else if (state.tab === "matrix") showMatrix();
  markChosen();
}

function markChosen() {
  const excluded = state.routes.length === 1 ? conflictsOf(state.routes[0]) : new Map();
  for (const row of $$("tr[data-route]", panel)) {
    const route = Number(row.dataset.route);
    row.classList.toggle("chosen", state.routes.includes(route));
    row.classList.toggle("excluded", excluded.has(route));
  }
  const chosenRow = state.note?.sheet?.name === state.tab ? `${state.note.row}` : null;
  for (const row of $$("[data-subject]", panel)) row.classList.toggle("chosen", row.dataset.subject === chosenRow);
  for (const cell of $$(".matrix .chosen", panel)) cell.classList.remove("chosen");
  const [one, other] = state.routes;
  if (state.pair) panel.querySelector(`[data-row="${one}"] [data-other="${other}"]`)?.classList.add("chosen");
}
