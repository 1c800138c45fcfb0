// The table of a sweep's designs, from `ListData` in reports/study/sweep/design_list.py.
// Only one page of rows is in the document. Whatever a user wrote goes in as text, never as markup.
"use strict";
(function () {
  const PAGE_ROWS = 20;
  const PASSED = 0;
  const FLOAT_BYTES = 8;
  const COLLATOR = new Intl.Collator("en", {numeric: true});

  // Unpacking

  async function unpack(packed) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
    return new Uint8Array(await new Response(stream).arrayBuffer());
  }

  // The first byte of every float, then the second, and so on. The last bytes may be left off.
  async function unpackNumbers(packed, count) {
    const planes = await unpack(packed);
    const byteCount = planes.length / count;
    const float = new DataView(new ArrayBuffer(FLOAT_BYTES));
    const values = new Float64Array(count);
    for (let row = 0; row < count; row++) {
      for (let byte = 0; byte < byteCount; byte++) float.setUint8(byte, planes[byte * count + row]);
      values[row] = float.getFloat64(0);
    }
    return {values, trueDigits: byteCount === FLOAT_BYTES ? 13 : 8};
  }

  async function unpackColumn(packed, count) {
    const column = {...packed, ...await unpackNumbers(packed.numbers, count)};
    if (packed.texts) column.texts = JSON.parse(new TextDecoder().decode(await unpack(packed.texts)));
    return column;
  }

  // Text

  const counted = (count) => count.toLocaleString("en");
  const heading = (column) => column.unit ? `${column.label} [${column.unit}]` : column.label;
  const folded = (text) => text.normalize().toLowerCase().replace(/\s+/g, " ").trim();

  function numberText(value, column) {
    if (Number.isNaN(value)) return "–";
    if (!Number.isFinite(value)) return value > 0 ? "unbounded" : "−unbounded";
    if (!column.digits) return counted(value);
    const full = Number(value.toPrecision(column.trueDigits));
    let rounded = Number(full.toPrecision(column.digits));
    // Whether a margin or a probability reaches 1 must not be lost.
    if (rounded === 1) rounded = full;
    const size = Math.abs(rounded);
    if (size && (size < 1e-3 || size >= 1e9)) return rounded.toExponential();
    return (rounded + 0).toLocaleString("en", {maximumSignificantDigits: 15, useGrouping: size >= 1e4});
  }

  function addElement(parent, tag, text) {
    const element = parent.appendChild(document.createElement(tag));
    if (text !== undefined) element.textContent = text;
    return element;
  }

  // Sorting

  // A number for each row. NaN, as for an empty text, comes last in either direction.
  function sortKeys(column) {
    if (!column.texts) return column.values;
    const texts = column.texts;
    let keys = texts.map((text) => text.trim() ? Number(text) : NaN);
    if (texts.some((text, code) => text.trim() && Number.isNaN(keys[code]))) {
      const codes = [...texts.keys()].sort((a, b) => COLLATOR.compare(texts[a], texts[b]));
      keys = new Float64Array(texts.length);
      codes.forEach((code, rank) => { keys[code] = texts[code].trim() ? rank : NaN; });
    }
    return column.values.map((code) => keys[code]);
  }

  // Rows that tie keep their order.
  function sortedRows(rows, keys, sign) {
    const known = rows.filter((row) => !Number.isNaN(keys[row]));
    known.sort((a, b) => keys[a] < keys[b] ? -sign : keys[a] > keys[b] ? sign : 0);
    return known.concat(rows.filter((row) => Number.isNaN(keys[row])));
  }

  class DesignList {
    constructor(root, data, columns, places, outcomes) {
      Object.assign(this, {root, data, columns, outcomes});
      this.search = root.querySelector("input[type=search]");
      this.menu = root.querySelector(".show");
      this.ranges = root.querySelector(".ranges");
      this.addRangeButton = root.querySelector(".add-range");
      this.turners = [...root.querySelectorAll(".turn")];
      this.bestFirst = sortedRows([...places.keys()], places, 1);
    }

    start() {
      for (const filter of this.data.filters) {
        addElement(this.menu, "option", `${filter.label} (${counted(filter.designs)})`);
      }
      this.headers = this.columns.map((column) => this.addHeader(column));
      this.search.addEventListener("input", () => this.filter());
      this.menu.addEventListener("change", () => this.filter());
      this.ranges.addEventListener("input", () => this.filter());
      this.addRangeButton.addEventListener("click", () => this.addRange());
      this.root.querySelector(".reset").addEventListener("click", () => this.reset());
      this.turners.forEach((button, index) => button.addEventListener("click", () => {
        this.page = this.targetPages()[index];
        this.draw();
      }));
      this.reset();
    }

    addHeader(column) {
      const header = addElement(this.root.querySelector("thead tr"), "th");
      header.scope = "col";
      header.title = column.path;
      if (!column.texts) header.className = "number";
      const button = addElement(header, "button", heading(column));
      button.type = "button";
      button.addEventListener("click", () => this.sort(column, header));
      return header;
    }

    addRange() {
      const range = this.root.querySelector("template").content.firstElementChild.cloneNode(true);
      const menu = range.querySelector("select");
      this.columns.forEach((column, index) => {
        if (!column.texts) addElement(menu, "option", heading(column)).value = index;
      });
      menu.value = this.columns.findIndex((column) => column.digits);
      range.querySelector("button").addEventListener("click", () => {
        range.remove();
        this.addRangeButton.focus();
        this.filter();
      });
      this.ranges.append(range);
      menu.focus();
    }

    reset() {
      this.search.value = "";
      this.menu.selectedIndex = 0;
      this.ranges.replaceChildren();
      this.headers.forEach((header) => header.removeAttribute("aria-sort"));
      this.order = this.bestFirst;
      this.filter();
    }

    sort(column, header) {
      const isDescending = header.getAttribute("aria-sort") === "ascending";
      this.headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
      column.keys ??= sortKeys(column);
      this.order = sortedRows(this.bestFirst, column.keys, isDescending ? -1 : 1);
      this.filter();
    }

    filter() {
      const outcomes = new Set(this.data.filters[this.menu.selectedIndex].outcomes);
      let rows = this.order.filter((row) => outcomes.has(this.outcomes[row]));
      for (const range of this.ranges.children) rows = this.withinRange(rows, range);
      this.rows = this.matching(rows, folded(this.search.value));
      this.page = 0;
      this.draw();
    }

    // Both ends count as inside, whatever the unit's factor has done to the last digit.
    withinRange(rows, range) {
      const column = this.columns[range.querySelector("select").value];
      const [from, to] = [...range.querySelectorAll("input")].map((input) => input.valueAsNumber);
      if (Number.isNaN(from) && Number.isNaN(to)) return rows;
      const slack = (end) => Math.abs(end) * 0.5 * 10 ** -column.trueDigits;
      const low = Number.isNaN(from) ? -Infinity : from - slack(from);
      const high = Number.isNaN(to) ? Infinity : to + slack(to);
      return rows.filter((row) => low <= column.values[row] && column.values[row] <= high);
    }

    // Unless the table is sorted, a design with exactly that name or note comes first.
    matching(rows, query) {
      if (!query) return rows;
      const [PART, WHOLE] = [1, 2];
      const matches = new Uint8Array(this.data.held);
      for (const column of this.columns) {
        if (!column.texts || column.role === "result") continue;
        column.folded ??= column.texts.map(folded);
        const ofText = column.folded.map((text) => text === query ? WHOLE : text.includes(query) ? PART : 0);
        for (const row of rows) matches[row] = Math.max(matches[row], ofText[column.values[row]]);
      }
      if (this.order !== this.bestFirst) return rows.filter((row) => matches[row]);
      return rows.filter((row) => matches[row] === WHOLE).concat(rows.filter((row) => matches[row] === PART));
    }

    // Where the buttons First, Previous, Next and Last lead.
    targetPages() {
      const last = Math.max(Math.ceil(this.rows.length / PAGE_ROWS) - 1, 0);
      return [0, Math.max(this.page - 1, 0), Math.min(this.page + 1, last), last];
    }

    draw() {
      const first = this.page * PAGE_ROWS;
      const shown = this.rows.slice(first, first + PAGE_ROWS);
      const body = this.root.querySelector("tbody");
      body.replaceChildren();
      for (const row of shown) {
        const line = addElement(body, "tr");
        for (const column of this.columns) this.addCell(line, column, row);
      }
      // A button that is truly disabled would lose the keyboard's focus.
      this.targetPages().forEach((page, index) => this.turners[index].setAttribute("aria-disabled", page === this.page));
      this.root.querySelector(".status").textContent = this.status(first, shown.length);
    }

    addCell(line, column, row) {
      const value = column.values[row];
      if (!column.texts) {
        const cell = addElement(line, "td", numberText(value, column));
        cell.className = "number";
        if (Number.isFinite(value)) cell.title = Number(value.toPrecision(column.trueDigits));
        return;
      }
      const cell = addElement(line, "td", column.texts[value]);
      cell.title = column.texts[value];
      if (column.role === "result") cell.className = this.outcomes[row] === PASSED ? "met" : "missed";
    }

    status(first, shownCount) {
      const {designs, held} = this.data;
      const count = this.rows.length;
      const among = held < designs ? `the ${counted(held)} designs in this table` : `all ${counted(designs)} designs`;
      let text = `No match among ${among}.`;
      if (count) {
        const matches = count < held ? `${counted(count)} ${count === 1 ? "match" : "matches"} among ${among}` : among;
        text = `${counted(first + 1)} to ${counted(first + shownCount)} of ${matches}.`;
      }
      const isNarrowed = this.menu.selectedIndex > 0 || this.ranges.children.length > 0;
      if (!count && isNarrowed && this.search.value.trim()) text += " The filters apply to the search too.";
      if (held === designs) return text;
      const others = `The sweep's other ${counted(designs - held)} designs`;
      if (count === held) return `${text} ${others} are in sweep.csv.`;
      return `${text} ${others} were not searched, and may match: look in sweep.csv.`;
    }
  }

  async function open(root) {
    const status = root.querySelector(".status");
    status.textContent = "Unpacking the designs…";
    try {
      const data = JSON.parse(root.querySelector("script").textContent);
      const [places, outcomes, ...columns] = await Promise.all([
        unpackNumbers(data.places, data.held),
        unpackNumbers(data.outcomes, data.held),
        ...data.columns.map((column) => unpackColumn(column, data.held)),
      ]);
      new DesignList(root, data, columns, places.values, outcomes.values).start();
    } catch (error) {
      status.textContent = "This browser cannot show the table. Every design is in sweep.csv.";
      throw error;
    }
  }

  open(document.getElementById("design-list"));
})();
