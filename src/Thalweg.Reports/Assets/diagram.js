
// Pans, zooms and labels a diagram. Node k and edge k are row k of their tables, which give the details.
class Diagram {
  static mostLabels = 200;
  static fontPixels = 11.5;
  static reachPixels = 12;

  constructor(root) {
    Object.assign(this, dataOf(root));
    this.root = root;
    this.svg = root.querySelector("svg");
    this.nodeTable = tables.get(root.dataset.nodes);
    this.edgeTable = tables.get(root.dataset.edges);
    this.neighbours = this.nodes.map(() => []);
    for (const [from, to] of this.edges) {
      this.neighbours[from].push(this.nodes[to]);
      this.neighbours[to].push(this.nodes[from]);
    }
    this.listenToPointer();
    this.listenToControls();
    this.link(this.nodeTable, row => ({ node: row }));
    this.link(this.edgeTable, row => ({ edge: row }));
    this.reset();
    new ResizeObserver(() => this.draw()).observe(this.svg);
  }

  // The length of a pixel in the diagram's coordinates.
  get pixel() { return 1 / (this.svg.getScreenCTM().a || 1); }

  get nodeSize() { return this.size / this.view.zoom ** 0.7; }

  reset() {
    this.chosen = null;
    this.look(this.width / 2, this.height / 2, 1);
  }

  look(x, y, zoom) {
    const within = (value, length) => Math.min(Math.max(value, 0), length);
    this.view = { x: within(x, this.width), y: within(y, this.height), zoom };
    const width = this.width / zoom, height = this.height / zoom;
    this.svg.setAttribute("viewBox", `${this.view.x - width / 2} ${this.view.y - height / 2} ${width} ${height}`);
    this.svg.style.setProperty("--size", this.nodeSize);
    this.svg.style.touchAction = zoom > 1 ? "none" : "";
    this.draw();
  }

  // Zooms so that a place stays where it is in the window.
  zoomBy(factor, at = this.view) {
    const { x, y, zoom } = this.view, next = Math.min(Math.max(zoom * factor, 1), 60), kept = zoom / next;
    this.look(at.x + (x - at.x) * kept, at.y + (y - at.y) * kept, next);
  }

  listenToPointer() {
    const svg = this.svg;
    let grip = null;
    svg.addEventListener("pointerdown", event => {
      if (event.button !== 0) return;
      grip = placeOf(event, svg);
      svg.setPointerCapture(event.pointerId);
      this.hover(event);
    });
    for (const end of ["pointerup", "pointercancel"]) svg.addEventListener(end, () => { grip = null; });
    svg.addEventListener("pointermove", event => {
      if (!grip) return this.hover(event);
      const at = placeOf(event, svg);
      hideTip();
      this.look(this.view.x + grip.x - at.x, this.view.y + grip.y - at.y, this.view.zoom);
    });
    svg.addEventListener("pointerleave", () => {
      hideTip();
      this.outline(this.chosen);
    });
    svg.addEventListener("dblclick", event => this.zoomBy(2, placeOf(event, svg)));

    // A plain wheel scrolls the page until the view has been zoomed.
    svg.addEventListener("wheel", event => {
      if (!event.ctrlKey && !event.metaKey && this.view.zoom === 1) return;
      event.preventDefault();
      hideTip();
      this.zoomBy(Math.exp(-Math.min(Math.max(event.deltaY, -30), 30) / 120), placeOf(event, svg));
    }, { passive: false });
  }

  listenToControls() {
    const controls = this.root.querySelector(".controls"), [search, closer, farther, whole] = controls.children;
    controls.hidden = false;
    closer.addEventListener("click", () => this.zoomBy(1.6));
    farther.addEventListener("click", () => this.zoomBy(1 / 1.6));
    whole.addEventListener("click", () => this.reset());
    search.addEventListener("input", () => {
      hideTip();
      const [node] = this.nodeTable.find(search.value);
      search.setAttribute("aria-invalid", node === undefined);
      if (!search.value.trim()) this.reset();
      else if (node !== undefined) this.visit({ node });
    });
  }

  link(table, itemOf) {
    table?.root.classList.add("linked");
    table?.root.querySelector("tbody").addEventListener("click", event => {
      const line = event.target.closest("tr");
      if (!line || !getSelection().isCollapsed) return;
      this.svg.scrollIntoView({ block: "center" });

      // The scroll would hide a tip that was shown at once.
      requestAnimationFrame(() => this.visit(itemOf(Number(line.dataset.row))));
    });
  }

  // An edge's ends, and its middle, which lies aside where edges are parallel.
  courseOf(edge) {
    const [from, to, x, y] = this.edges[edge];
    return [this.nodes[from], [x, y], this.nodes[to]];
  }

  visit(item) {
    const [x, y] = "node" in item ? this.nodes[item.node] : this.courseOf(item.edge)[1];
    this.chosen = item;
    const zoom = Math.max(this.view.zoom, this.nodes.length <= Diagram.mostLabels ? 1 : Math.sqrt(this.nodes.length / 40));
    if (zoom > 1) this.look(x, y, zoom);
    else this.draw();
    const place = new DOMPoint(x, y).matrixTransform(this.svg.getScreenCTM());
    this.describe(item, place.x, place.y);
  }

  hover(event) {
    const at = placeOf(event, this.svg), reach = Diagram.reachPixels * this.pixel;
    const toSegment = ([ax, ay], [bx, by]) => {
      const dx = bx - ax, dy = by - ay;
      const along = Math.min(Math.max(((at.x - ax) * dx + (at.y - ay) * dy) / (dx * dx + dy * dy || 1), 0), 1);
      return Math.hypot(ax + along * dx - at.x, ay + along * dy - at.y);
    };
    const node = nearest(this.nodes.length, k => Math.hypot(this.nodes[k][0] - at.x, this.nodes[k][1] - at.y));
    const edge = nearest(this.edges.length, k => {
      const [from, middle, to] = this.courseOf(k);
      return Math.min(toSegment(from, middle), toSegment(middle, to));
    });
    const item = node.distance <= this.nodeSize * 0.6 + reach / 4 ? { node: node.index }
      : edge.distance <= reach ? { edge: edge.index } : null;
    this.outline(item ?? this.chosen);
    if (item) this.describe(item, event.clientX, event.clientY);
    else hideTip();
  }

  describe(item, x, y) {
    const [heading, ...pairs] = "node" in item ? this.nodeTable.pairsOf(item.node) : this.edgeTable.pairsOf(item.edge);
    showTip(x, y, heading.join(" "), pairs);
  }

  outline(item) {
    let path = "";
    if (item && "node" in item) {
      path = ring(...this.nodes[item.node], this.nodeSize * 0.85 + 2 * this.pixel);
    } else if (item) {
      const [from, middle, to] = this.courseOf(item.edge);
      path = `M${from}Q${middle.map((value, axis) => 2 * value - (from[axis] + to[axis]) / 2)} ${to}`;
    }
    this.svg.querySelector(".cursor").setAttribute("d", path);
  }

  draw() {
    const pixel = this.pixel, frame = this.svg.getBoundingClientRect();
    const isInView = ([x, y]) =>
      Math.abs(x - this.view.x) < frame.width * pixel / 2 && Math.abs(y - this.view.y) < frame.height * pixel / 2;
    const visible = [...this.nodes.keys()].filter(node => isInView(this.nodes[node]));
    const hasRoom = visible.length <= Diagram.mostLabels;
    this.drawLabels(hasRoom ? visible : [], pixel, isInView);
    this.drawArrows(hasRoom ? [...this.edges.keys()].filter(edge => isInView(this.courseOf(edge)[1])) : []);
    this.outline(this.chosen);
  }

  static shape(tag, attributes) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  }

  // Eight directions from a node, those farthest from its edges first.
  sidesOf(node) {
    const [x, y] = this.nodes[node], angles = this.neighbours[node].map(([a, b]) => Math.atan2(b - y, a - x));
    const crowding = side => angles.reduce((most, angle) => Math.max(most, Math.cos(side - angle)), -1);
    return [0, 1, 2, 3, 4, 5, 6, 7].map(k => k * Math.PI / 4).sort((a, b) => crowding(a) - crowding(b));
  }

  // Each label takes the first side of its node that is in view, and free of nodes and of other labels.
  drawLabels(visible, pixel, isInView) {
    const font = Diagram.fontPixels * pixel, half = this.nodeSize / 2, group = this.svg.querySelector(".labels");
    const taken = visible.map(node => [this.nodes[node][0] - half, this.nodes[node][1] - half, 2 * half, 2 * half]);
    const isFree = ([x, y, w, h]) => isInView([x, y]) && isInView([x + w, y + h])
      && !taken.some(([a, b, c, d]) => x < a + c && a < x + w && y < b + d && b < y + h);
    group.style.fontSize = `${font}px`;
    group.replaceChildren(...visible.flatMap(node => {
      const [x, y] = this.nodes[node], text = this.labels[node], width = 0.62 * font * text.length, height = 0.85 * font;
      const away = half * 1.2 + 2 * pixel;
      const start = (centre, length, lean) => centre - length / 2 + Math.round(lean) * length / 2 + lean * away;
      const box = this.sidesOf(node)
        .map(side => [start(x, width, Math.cos(side)), start(y, height, Math.sin(side)), width, height]).find(isFree);
      if (!box) return [];
      taken.push(box);
      const label = Diagram.shape("text", { x: box[0] + width / 2, y: box[1] + 0.93 * height, "text-anchor": "middle" });
      label.textContent = text;
      return [label];
    }));
  }

  drawArrows(visible) {
    const size = this.nodeSize;
    this.svg.querySelector(".arrows").replaceChildren(...visible.flatMap(edge => {
      const [from, [x, y], to] = this.courseOf(edge), direction = this.edges[edge][4];
      const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
      if (!direction || length < 2.6 * size) return [];
      const [dx, dy] = [0, 1].map(axis => direction * 0.42 * size * (to[axis] - from[axis]) / length);
      const d = `M${x + dx} ${y + dy}L${x - dx - 0.8 * dy} ${y - dy + 0.8 * dx}L${x - dx + 0.8 * dy} ${y - dy - 0.8 * dx}z`;
      return [Diagram.shape("path", { d, class: this.colours[edge] })];
    }));
  }
}

for (const root of document.querySelectorAll(".diagram")) new Diagram(root);
