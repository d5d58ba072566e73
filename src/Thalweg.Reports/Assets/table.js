
// A table holds all its rows as data, and one page of them as elements.
class Table {
  static printedRows = 200;

  constructor(root) {
    this.root = root;
    this.rows = dataOf(root);
    this.headings = [...root.querySelectorAll("th")];
    this.textColumns = [...this.headings.keys()].filter(column => this.headings[column].className === "text");
    this.pageLength = Number(root.dataset.pageLength);
    this.order = this.shown = [...this.rows.keys()];
    this.first = 0;
    this.search = root.querySelector("input");
    [this.count, this.previous, this.next] = root.querySelector(".pager").children;
    this.search.hidden = this.previous.hidden = this.next.hidden = this.rows.length <= this.pageLength;
    this.search.addEventListener("input", () => this.filter());
    this.previous.addEventListener("click", () => this.turnTo(this.first - this.pageLength));
    this.next.addEventListener("click", () => this.turnTo(this.first + this.pageLength));
    this.headings.forEach((heading, column) => heading.addEventListener("click", () => this.sort(column)));
    addEventListener("beforeprint", () => this.draw(0, Table.printedRows));
    addEventListener("afterprint", () => this.turnTo(this.first));
    this.turnTo(0);
  }

  // The filled cells of a row, each with its heading.
  pairsOf(row) {
    return this.rows[row].map((cell, column) => [this.headings[column].textContent, cell]).filter(([, cell]) => cell);
  }

  // The rows whose text holds the query. Those in which it is a whole cell come first.
  find(query) {
    const wanted = query.trim().toLowerCase();
    if (!wanted) return this.order;
    this.texts ??= this.rows.map(row => `\n${this.textColumns.map(column => row[column]).join("\n").toLowerCase()}\n`);
    const whole = [], partial = [], cell = `\n${wanted}\n`;
    for (const row of this.order) {
      if (this.texts[row].includes(wanted)) (this.texts[row].includes(cell) ? whole : partial).push(row);
    }
    return whole.concat(partial);
  }

  filter() {
    this.shown = this.find(this.search.value);
    this.turnTo(0);
  }

  // Clicks go through ascending, descending and the original order. Empty cells come last.
  sort(column) {
    const heading = this.headings[column];
    const direction = { ascending: "descending", descending: "none" }[heading.getAttribute("aria-sort")] ?? "ascending";
    this.headings.forEach(other => other.setAttribute("aria-sort", other === heading ? direction : "none"));
    this.order = [...this.rows.keys()];
    if (direction !== "none") {
      const isText = this.textColumns.includes(column), sign = direction === "ascending" ? 1 : -1;
      const valueOf = cell => parseFloat(cell.replaceAll(",", "").replace("∞", "Infinity"));
      const keys = this.rows.map(row => isText ? row[column] : valueOf(row[column]));
      const compare = isText ? new Intl.Collator("en", { numeric: true }).compare : (a, b) => (a > b) - (a < b);
      const isEmpty = row => keys[row] === "" || Number.isNaN(keys[row]);
      this.order.sort((a, b) => isEmpty(a) - isEmpty(b) || sign * compare(keys[a], keys[b]));
    }
    this.filter();
  }

  turnTo(first) {
    this.first = first;
    this.previous.disabled = first === 0;
    this.next.disabled = first + this.pageLength >= this.shown.length;
    this.draw(first, this.pageLength);
  }

  draw(first, length) {
    const page = this.shown.slice(first, first + length), text = number => number.toLocaleString("en");
    this.root.querySelector("tbody").replaceChildren(...page.map(row => {
      const line = element("tr", "");
      line.dataset.row = row;
      line.append(...this.rows[row].map((cell, column) => element("td", cell, this.headings[column].className)));
      return line;
    }));
    this.count.textContent = page.length === this.rows.length ? ""
      : page.length === 0 ? "No row matches."
      : `${text(first + 1)} to ${text(first + page.length)} of ${text(this.shown.length)}`
        + (this.shown.length < this.rows.length ? ` that match, among ${text(this.rows.length)}` : "");
  }
}

const tables = new Map([...document.querySelectorAll(".table")].map(root => [root.id, new Table(root)]));
