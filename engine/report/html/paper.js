// The page on paper: the drawing in strips, every table in full, and the conflict matrix of each regime.

const STRIP = { width: 1600, shared: 120 };
const PRINTED_BLOCK = 50;

function printedStrips() {
  const { x, y, width, height } = plan.viewBox.baseVal;
  const count = Math.ceil(width / STRIP.width);
  const own = (width - STRIP.shared) / count;
  return Array.from({ length: count }, (_, index) => {
    const strip = plan.cloneNode(true);
    for (const attribute of ["id", "style", "width", "height"]) strip.removeAttribute(attribute);
    strip.setAttribute("viewBox", `${x + index * own} ${y} ${own + STRIP.shared} ${height}`);
    return strip;
  });
}

/** The routes are too wide for one page, so their flanks get a table of their own. */
function printedSheet(sheet) {
  const rows = [...sheet.rows.keys()];
  const columns = [...sheet.columns.keys()];
  const part = (title, wanted) => [make("h2", {}, title), rows.length ? tableOf(sheet, rows, wanted) : make("p", {}, "None.")];
  if (sheet !== routeSheet) return part(sheet.title, columns);
  const flank = sheet.columns.indexOf("Flank points");
  const saidById = ({ id, ends }) => id.startsWith(ends.join("-"));
  const idle = data.routes.every(saidById) ? ["Kind", "Start", "Destination"] : [];
  const own = columns.slice(0, flank).filter((column) => !idle.includes(sheet.columns[column]));
  return [...part(sheet.title, own), ...part("Flank protection", [0, ...columns.slice(flank)])];
}

/** Only the blocks on and above the diagonal, and of those only the ones that hold a conflict. */
function printedMatrix(regime) {
  const blocks = blocksOf([...routeSheet.rows.keys()], PRINTED_BLOCK);
  const title = () => [make("h2", {}, `Conflict matrix, ${regime} overlaps`), make("p", {}, panel.dataset.conflictKey)];
  return blocks.flatMap((rows, index) =>
    blocks
      .slice(index)
      .filter((columns) => rows.some((route) => columns.some((other) => conflictsOf(route, regime).has(other))))
      .map((columns) => make("section", {}, title(), matrixOf(rows, columns, regime))),
  );
}

let foldedForTheScreen = [];

addEventListener("beforeprint", () => {
  document.documentElement.style.setProperty("--title", `"${CSS.escape(document.title)}"`);
  if (plan) $("#strips").replaceChildren(...printedStrips());
  $("#printed").replaceChildren(...data.sheets.flatMap(printedSheet), ...data.regimes.flatMap(printedMatrix));
  foldedForTheScreen = $$("details:not([open])");
  for (const details of foldedForTheScreen) details.open = true;
});

addEventListener("afterprint", () => {
  for (const holder of $$("#strips, #printed")) holder.replaceChildren();
  for (const details of foldedForTheScreen) details.open = false;
});
