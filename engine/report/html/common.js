// The page's data, what is chosen, and small helpers. Names reach the page only as text nodes, never as markup.

const $ = (selector) => document.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

const data = JSON.parse($("#data").textContent);
const routeSheet = data.sheets.find((sheet) => sheet.name === "routes") ?? { columns: [], rows: [] };

/**
 * Routes and remarks are known by their index. `pair` means that the two routes are being compared. `note` is a remark
 * or a row of a table: `{ remark }` or `{ sheet, row }`, with the `spots` that it lights. `options` narrows the
 * overlaps that are drawn.
 */
const NOTHING = { routes: [], pair: false, options: null, note: null, start: null };
const state = { regime: data.regimes[0], tab: data.sheets[0]?.name, ...NOTHING };

function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

const conflictsByRegime = new Map();

/** A map from each route that this one excludes to their conflict. */
function conflictsOf(route, regime = state.regime) {
  if (!conflictsByRegime.has(regime)) {
    const maps = data.routes.map(() => new Map());
    const flat = data.conflicts[regime];
    for (let at = 0; at < flat.length; at += 5) {
      const [first, second, mark, why, unless] = flat.slice(at, at + 5);
      const conflict = { first, second, mark, why, unless: data.unless[unless] };
      maps[first].set(second, conflict);
      maps[second].set(first, conflict);
    }
    conflictsByRegime.set(regime, maps);
  }
  return conflictsByRegime.get(regime)[route];
}

function causesOf(conflict) {
  return data.whys[conflict.why].map((index) => {
    const [sentence, source, spots, byOverlap] = data.causes[index];
    return { sentence, source, spots, byOverlap };
  });
}

function overlapsOf(route) {
  return data.routes[route].overlaps.map((index) => data.overlaps[index]).filter((o) => o.regime === state.regime);
}

/** Makes a group one stop for the Tab key. The arrow keys move within it, and Enter or Space clicks. */
function roving(group, selector, itemsAcross = () => 1) {
  group.addEventListener("keydown", (event) => {
    if (!event.target.matches(selector)) return;
    const items = $$(selector, group);
    const across = itemsAcross();
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across }[event.key];
    if (step) {
      items[items.indexOf(event.target) + step]?.focus();
    } else if (event.key === "Enter" || event.key === " ") {
      event.target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    } else {
      return;
    }
    event.preventDefault();
  });
  group.addEventListener("focusin", (event) => {
    if (!event.target.matches(selector)) return;
    for (const item of $$(`:is(${selector})[tabindex="0"]`, group)) item.tabIndex = -1;
    event.target.tabIndex = 0;
  });
  $$(selector, group).forEach((item, index) => item.setAttribute("tabindex", index ? -1 : 0));
}
