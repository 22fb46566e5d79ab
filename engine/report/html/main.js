// Ties clicks and keys to the state, and the state to the three views.

const MOST_ROUTES_LIT = 12;

function choose(choice) {
  Object.assign(state, NOTHING, choice);
  for (const button of $$("[data-remark]")) button.classList.toggle("chosen", button.dataset.remark === `${state.note?.remark}`);
  lightDrawing();
  showDetail();
  markChosen();
}

function refreshPanel() {
  Object.assign(view, { allRows: false, blocks: [0, 0] });
  showPanel();
}

function chooseRoute(route) {
  choose({ routes: [route] });
  if ($("#filter").value === "excluded" && !panel.contains(document.activeElement)) refreshPanel();
}

function chooseRemark(remark) {
  const { routes, spots } = data.remarks[remark];
  choose({ note: { remark, spots }, routes: routes.slice(0, MOST_ROUTES_LIT), pair: routes.length === 2 });
}

function chooseRow(row) {
  const sheet = data.sheets.find(({ name }) => name === state.tab);
  const [routes, spots] = sheet.subjects[row];
  const regime = sheet.rows[row][sheet.columns.indexOf("Regime")];
  if (data.regimes.includes(regime)) state.regime = $("#regime").value = regime;
  choose(sheet.name === "conflicts" ? { routes, pair: true } : { note: { sheet, row, spots }, routes });
}

function chooseCell(cell) {
  const routes = [cell.parentElement.dataset.row, cell.dataset.other].map(Number);
  if (routes[0] === routes[1]) chooseRoute(routes[0]);
  else choose({ routes, pair: true });
}

function chooseOptions(button) {
  const options = button.ariaPressed === "true" ? null : JSON.parse(button.dataset.options);
  choose({ routes: state.routes, pair: state.pair, options });
}

function chooseTab(tab) {
  state.tab = tab;
  refreshPanel();
  panel.scrollTo(0, 0);
}

const CLICKS = {
  "[data-route]": ({ dataset }) => chooseRoute(Number(dataset.route)),
  "[data-subject]": ({ dataset }) => chooseRow(Number(dataset.subject)),
  "[data-other]": chooseCell,
  "[data-against]": ({ dataset }) => choose({ routes: [state.routes[0], Number(dataset.against)], pair: true }),
  "[data-options]": chooseOptions,
  "[data-remark]": ({ dataset }) => chooseRemark(Number(dataset.remark)),
  "[data-tab]": ({ dataset }) => chooseTab(dataset.tab),
  "#more": () => {
    view.allRows = true;
    showPanel();
  },
};

document.addEventListener("click", ({ target }) => {
  const selector = Object.keys(CLICKS).find((candidate) => target.closest(candidate));
  if (selector) CLICKS[selector](target.closest(selector));
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") choose({});
  if (event.key === "/" && !event.target.matches("input")) {
    event.preventDefault();
    $("#search").focus();
  }
});

$("#search").addEventListener("input", refreshPanel);
$("#filter").addEventListener("change", refreshPanel);
$("#other-tables")?.addEventListener("change", ({ target }) => chooseTab(target.value));
$("#regime").addEventListener("change", ({ target }) => {
  const { routes, pair } = Object.assign(state, { regime: target.value });
  choose({ routes, pair });
  showPanel();
});

$("#regime").value = state.regime; // a reload may have kept another
roving($("#tabs"), "[role=tab]");
for (const list of $$("#remarks ul")) roving(list, "button");
startDrawing();
showPanel();
choose({});
