"use strict";
// Names reach the page through textContent only, so they stay text.

function element(tag, text, className) {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

const dataOf = parent => JSON.parse(parent.querySelector(":scope > script").textContent);

// The pointer's place in the coordinates of an svg.
const placeOf = (event, svg) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

const ring = (x, y, radius) =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;

// The index for which a distance is least, with that distance.
function nearest(count, distanceOf) {
  let index = -1, distance = Infinity;
  for (let k = 0; k < count; k++) {
    const candidate = distanceOf(k);
    if (candidate < distance) [index, distance] = [k, candidate];
  }
  return { index, distance };
}

const tip = document.body.appendChild(element("div", "", "tip"));
const hideTip = () => { tip.hidden = true; };
hideTip();
addEventListener("scroll", hideTip);

// Shows a heading and pairs of label and value beside a point of the window.
function showTip(x, y, heading, pairs) {
  const cells = pairs.flatMap(([label, value]) => [element("span", label), element("span", value)]);
  tip.replaceChildren(element("b", heading), ...cells);
  tip.hidden = false;
  tip.style.left = tip.style.top = 0;
  const { width, height } = tip.getBoundingClientRect();
  tip.style.left = `${Math.max(0, x + 36 + width > innerWidth ? x - 16 - width : x + 16)}px`;
  tip.style.top = `${Math.max(0, Math.min(y + 12, innerHeight - height - 8))}px`;
}

for (const chart of document.querySelectorAll(".chart")) {
  const svg = chart.querySelector("svg"), cursor = chart.querySelector(".cursor");
  const { top, bottom, places, texts } = dataOf(chart);
  svg.addEventListener("pointermove", event => {
    const at = placeOf(event, svg);
    const { index } = nearest(places.length, k => Math.hypot(places[k][0] - at.x, (places[k][1] ?? at.y) - at.y));
    if (index < 0) return;
    const [x, y] = places[index], [heading, ...lines] = texts[index].split("\n");
    cursor.setAttribute("d", y === undefined ? `M${x} ${top}V${bottom}` : ring(x, y, 6));
    showTip(event.clientX, event.clientY, heading, lines.map(line => line.split("\t")));
  });
  svg.addEventListener("pointerleave", () => {
    cursor.removeAttribute("d");
    hideTip();
  });
}
