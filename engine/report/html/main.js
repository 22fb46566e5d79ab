// Ties clicks and keys to the state, and the state to the three views.

const MOST_ROUTES_LIT = 12;

function choose(choice) {
  Object.assign(state, NOTHING, choice);
  for (const button of $$("[data-remark]")) button.classList.toggle("chosen", button.dataset.remark === `${state.remark}`);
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
  const routes = data.remarks[remark].routes.slice(0, MOST_ROUTES_LIT);
  choose({ remark, routes, pair: routes.length === 2 });
}

function chooseCell(cell) {
  const routes = [cell.parentElement.dataset.row, cell.dataset.other].map(Number);
  if (routes[0] === routes[1]) chooseRoute(routes[0]);
  else choose({ routes, pair: true });
}

function chooseTab(tab) {
  state.tab = tab;
  refreshPanel();
  panel.scrollTo(0, 0);
}

const CLICKS = {
  "[data-route]": ({ dataset }) => chooseRoute(Number(dataset.route)),
  "[data-other]": chooseCell,
  "[data-against]": ({ dataset }) => choose({ routes: [state.routes[0], Number(dataset.against)], pair: true }),
  "[data-option]": ({ dataset: { option } }) => choose({ routes: state.routes, option: option === state.option ? null : option }),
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

addEventListener("beforeprint", () => {
  printStrips();
  printTables();
  $("#tools details")?.setAttribute("open", "");
});
addEventListener("afterprint", () => {
  for (const holder of $$("#strips, #printed")) holder.replaceChildren();
  $("#tools details")?.removeAttribute("open");
});

$("#regime").value = state.regime; // a reload may have kept another
roving($("#tabs"), "[role=tab]");
for (const list of $$("#remarks ul")) roving(list, "button");
startDrawing();
showPanel();
choose({});
