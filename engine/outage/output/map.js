const map = document.getElementById("map");
const svg = map.querySelector("svg");
const box = svg.viewBox.baseVal;
const whole = { width: box.width, height: box.height };

function show(x, y, zoom) {
  Object.assign(box, { x, y, width: whole.width / zoom, height: whole.height / zoom });
  svg.style.setProperty("--zoom", zoom);
  for (const step of [2, 4, 8]) svg.classList.toggle(`from${step}`, zoom >= step);
}

function zoomAt(event, factor) {
  event.preventDefault();
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  const old = whole.width / box.width;
  const zoom = Math.min(Math.max(old * factor, 0.25), 256);
  show(at.x - ((at.x - box.x) * old) / zoom, at.y - ((at.y - box.y) * old) / zoom, zoom);
}

function choose(mark) {
  const chosen = document.getElementById(mark);
  if (!chosen) return;
  svg.querySelector(".chosen")?.classList.remove("chosen");
  chosen.classList.add("chosen");
  if (chosen.classList.contains("ways")) return show(0, 0, 1);
  const { x, y, width, height } = chosen.getBBox();
  const zoom = svg.querySelector(".major") ? 1 : 4;
  if (zoom > 1) show(x + (width - whole.width / zoom) / 2, y + (height - whole.height / zoom) / 2, zoom);
}

svg.addEventListener("dblclick", (event) => zoomAt(event, event.shiftKey ? 0.5 : 2));
svg.addEventListener("wheel", (event) => event.ctrlKey && zoomAt(event, event.deltaY < 0 ? 1.25 : 0.8));
svg.addEventListener("pointermove", (event) => {
  if (event.buttons !== 1) return;
  const scale = svg.getScreenCTM().a;
  box.x -= event.movementX / scale;
  box.y -= event.movementY / scale;
});
map.querySelector("button").addEventListener("click", () => show(0, 0, 1));
map.addEventListener("change", (event) => (map.className = `by-${event.target.value}`));
document.addEventListener("click", (event) => event.target.dataset.mark && choose(event.target.dataset.mark));
