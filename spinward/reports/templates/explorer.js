// Draws each explorer of designs from its JSON, which is `ExplorerData` in reports/explorer.py.
// Whatever a user wrote goes in as text, never as markup.
"use strict";
(function () {
  const BLUE = "#0072B2";
  const SKY = "#56B4E9";
  const RED = "#D55E00";
  const GREY = "#9CA3AF";
  const PALE_GREY = "#D1D5DB";
  const FONT = {family: "system-ui, sans-serif", size: 13, color: "#1F2937"};
  const CONFIG = {displaylogo: false, responsive: true};
  const COLOUR_MENU = 2;
  const MAX_CATEGORY_TICKS = 12;
  const MAX_LARGE_MARKERS = 500;

  // Text

  const escapeMarkup = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const withUnit = (text, column) => column.unit ? `${text} [${column.unit}]` : text;

  function wrapText(text, width) {
    const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) || [];
    return lines.map(escapeMarkup).join("<br>");
  }

  // page.js shows these paths on hover, by the text that Plotly was given.
  function showPathsOnHover(plot, textsAndColumns) {
    const paths = textsAndColumns.map(([text, column]) => [text, column.name]);
    plot.dataset.paths = JSON.stringify(Object.fromEntries(paths));
  }

  function formatNumber(value) {
    const rounded = Number(value.toPrecision(4));
    const size = Math.abs(rounded);
    if (size && (size < 1e-3 || size >= 1e9)) return rounded.toExponential();
    return rounded.toLocaleString("en", {maximumSignificantDigits: 4, useGrouping: size >= 1e4});
  }

  function cellText(column, row) {
    const value = column.texts ? column.texts[row] : column.values[row];
    if (typeof value !== "number") return value;
    return `${formatNumber(value)} ${column.unit}`.trim();
  }

  function addElement(parent, tag, text, className) {
    const element = parent.appendChild(document.createElement(tag));
    if (text !== undefined) element.textContent = text;
    if (className) element.className = className;
    return element;
  }

  // Axes

  // Adds `numbers`, in which a text is its index among the `categories` and what failed is NaN;
  // `scaled`, which are their logarithms on a log axis; and the `range` of those.
  function addNumbers(column) {
    if (column.texts) {
      column.categories = [...new Set(column.texts)];
      const indices = new Map(column.categories.map((category, index) => [category, index]));
      column.numbers = column.texts.map((text) => indices.get(text));
    } else {
      column.numbers = column.values.map((value) => typeof value === "number" ? value : NaN);
    }
    column.scaled = column.log ? column.numbers.map(Math.log10) : column.numbers;
    const finite = column.scaled.filter(Number.isFinite);
    column.range = finite.length ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  }

  function categoryTicks(column, makeSafe = escapeMarkup) {
    const step = Math.ceil(column.categories.length / MAX_CATEGORY_TICKS);
    const tickvals = [...column.categories.keys()].filter((index) => index % step === 0);
    return {tickvals, ticktext: tickvals.map((index) => makeSafe(column.categories[index].slice(0, 24)))};
  }

  // A colour bar holds the scaled values, so its ticks are labelled here.
  function colourBarTicks(column) {
    if (column.categories) return categoryTicks(column);
    const [low, high] = column.range;
    const digits = high - low < 0.02 * Math.abs(high) ? 4 : 3;
    const tickvals = [0, 1, 2, 3, 4].map((step) => low + (high - low) * step / 4);
    const values = tickvals.map((scaled) => column.log ? 10 ** scaled : scaled);
    return {tickvals, ticktext: values.map((value) => formatNumber(Number(value.toPrecision(digits))))};
  }

  function scatterAxis(column) {
    const title = {text: wrapText(withUnit(column.label, column), 44), standoff: 8};
    const axis = {title, automargin: true, zeroline: false, gridcolor: "#E5E7EB", showline: true, linecolor: GREY};
    if (column.categories) return {...axis, ...categoryTicks(column)};
    if (!column.log) return {...axis, exponentformat: "power", minexponent: 5};
    const logAxis = {...axis, type: "log", tickformat: ",~g"};
    const decades = column.range[1] - column.range[0];
    if (decades >= 2) logAxis.dtick = Math.ceil(decades / 6);
    else if (decades >= 0.8) logAxis.dtick = "D2";
    return logAxis;
  }

  // A filter snaps to ticks that are given, which only suits categories.
  function parallelTicks(column) {
    // These ticks show their text as it is, entities and all.
    if (column.categories) return categoryTicks(column, (text) => text.replace(/</g, "‹").replace(/>/g, "›"));
    const exponent = Math.log10(Math.max(...column.range.map(Math.abs)));
    return {tickformat: Math.abs(exponent) < 6 ? ".4~r" : ".3~g"};
  }

  function colourScale(column, rows) {
    const title = {text: wrapText(withUnit(column.label, column), 18)};
    return {
      color: rows.map((row) => column.scaled[row]),
      colorscale: "Viridis",
      cmin: column.range[0],
      cmax: column.range[1],
      colorbar: {title, thickness: 14, outlinewidth: 0, ...colourBarTicks(column)},
    };
  }

  const outline = (symbol, color) => ({symbol, color, size: 19, line: {width: 3}});

  // Plotly gives nothing, one range, or a list of ranges.
  function selectedRanges(dimension) {
    const ranges = dimension.constraintrange;
    if (!ranges?.length) return [];
    return Array.isArray(ranges[0]) ? ranges : [ranges];
  }

  class Explorer {
    constructor(root) {
      this.data = JSON.parse(root.querySelector("script").textContent);
      this.columns = this.data.columns;
      this.columns.forEach(addNumbers);
      this.scatterPlot = root.querySelector(".points");
      this.parallelPlot = root.querySelector(".lines");
      this.details = root.querySelector(".picked");
      this.counter = root.querySelector(".count");
      this.menus = [...root.querySelectorAll("select")];
      this.rows = [...this.data.titles.keys()];
      this.isInfeasible = this.data.missing || [];
      this.passingRows = this.rows;
      this.selectedRow = this.data.first;
    }

    start() {
      this.menus.forEach((menu, position) => this.fillMenu(menu, position));
      this.drawScatter().then(() => this.scatterPlot.on("plotly_click", (event) => this.select(event.points[0])));
      if (this.selectedRow !== undefined) this.showDetails(this.selectedRow);
      // Without a graphics card they take seconds, which must not hold up a sweep's table.
      if (this.scatterPlot.closest("#sweep")) this.drawParallelCoordinatesOnceInView();
      else this.drawParallelCoordinates();
    }

    drawParallelCoordinatesOnceInView() {
      const observer = new IntersectionObserver((entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        observer.disconnect();
        this.drawParallelCoordinates();
      });
      observer.observe(this.parallelPlot);
    }

    fillMenu(menu, position) {
      if (position === COLOUR_MENU) addElement(menu, "option", "none").value = "";
      const groups = {};
      this.columns.forEach((column, index) => {
        if (!groups[column.group]) {
          groups[column.group] = addElement(menu, "optgroup");
          groups[column.group].label = column.group;
        }
        const option = addElement(groups[column.group], "option", withUnit(column.label, column));
        option.value = index;
        option.title = column.name;
      });
      menu.value = this.data.axes[position] ?? "";
      menu.addEventListener("change", () => this.drawScatter());
    }

    select(point) {
      if (point.customdata === undefined) return; // The starting design has no row.
      this.selectedRow = point.customdata;
      this.showDetails(this.selectedRow);
      this.drawScatter();
    }

    drawScatter() {
      const [x, y, colour] = this.menus.map((menu) => this.columns[menu.value]);
      const layout = {
        height: 460,
        margin: {l: 60, r: 20, t: 36, b: 50},
        font: FONT,
        legend: {orientation: "h", x: 0, y: 1.02, yanchor: "bottom"},
        showlegend: true,
        hovermode: "closest",
        xaxis: scatterAxis(x),
        yaxis: scatterAxis(y),
      };
      const titled = [[layout.xaxis.title.text, x], [layout.yaxis.title.text, y]];
      if (colour) titled.push([colourScale(colour, []).colorbar.title.text, colour]);
      showPathsOnHover(this.scatterPlot, titled);
      const isFiltered = this.passingRows.length < this.rows.length;
      this.counter.textContent = isFiltered ? `${this.passingRows.length} of ${this.rows.length} designs pass.` : "";
      return Plotly.react(this.scatterPlot, this.scatterTraces(x, y, colour), layout, CONFIG);
    }

    scatterTraces(x, y, colour) {
      const titles = this.data.titles;
      const trace = (name, rows, marker) => ({
        type: "scatter",
        mode: "markers",
        name,
        marker,
        customdata: rows,
        showlegend: rows.length > 0,
        x: rows.map((row) => x.numbers[row]),
        y: rows.map((row) => y.numbers[row]),
        hoverinfo: "text",
        hovertext: rows.map((row) => [titles[row], cellText(x, row), cellText(y, row)].map(escapeMarkup).join("<br>")),
      });
      const passing = new Set(this.passingRows);
      const filteredOut = this.rows.filter((row) => !passing.has(row));
      const infeasible = this.passingRows.filter((row) => this.isInfeasible[row]);
      const feasible = this.passingRows.filter((row) => !this.isInfeasible[row]);
      const selected = this.selectedRow === undefined ? [] : [this.selectedRow];
      const size = this.rows.length > MAX_LARGE_MARKERS ? 6 : 9;
      const marker = {size, color: BLUE, line: {width: 0.5}};
      if (colour) Object.assign(marker, colourScale(colour, feasible));

      const traces = [
        trace("Filtered out", filteredOut, {size: 5, color: PALE_GREY}),
        trace("Misses a requirement, or failed", infeasible, {size, symbol: "x-thin", line: {width: 1.5, color: GREY}}),
        trace(this.data.legend || "Designs", feasible, marker),
        trace(escapeMarkup(titles[this.selectedRow] ?? ""), selected, outline("circle-open", RED)),
      ];
      if (typeof x.start === "number" && typeof y.start === "number") {
        const square = outline("square-open", "black");
        traces.unshift({type: "scatter", mode: "markers", name: "Starting", x: [x.start], y: [y.start], marker: square, hoverinfo: "name"});
      }
      return traces;
    }

    // One design in full: a table for each group of columns, its margins, and its machine file.
    showDetails(row) {
      this.details.replaceChildren();
      addElement(this.details, "h3", this.data.titles[row]);
      const sideBySide = addElement(this.details, "div", undefined, "side");
      const tableBodies = {};
      const addTable = (group) => {
        const isFolded = group === "Other outputs";
        const box = isFolded ? addElement(this.details, "details") : addElement(sideBySide, "div");
        addElement(box, isFolded ? "summary" : "h4", group);
        return addElement(addElement(box, "table"), "tbody");
      };
      const addLine = (group, label, path, text, className) => {
        tableBodies[group] ??= addTable(group);
        const line = addElement(tableBodies[group], "tr");
        addElement(addElement(line, "th"), "span", label, "label").title = path;
        addElement(line, "td", text, className);
      };
      for (const column of this.columns) {
        const text = cellText(column, row);
        if (text !== "") addLine(column.group, column.label, column.name, text, column.texts ? "" : "number");
      }
      Object.entries(this.data.margins || {}).forEach(([constraint, remarks], index) => {
        addLine("Margins", this.data.margin_labels[index], constraint, remarks[row], "number");
      });
      if (this.data.machine) this.showMachineFile(row);
    }

    showMachineFile(row) {
      const text = this.data.machine.map((piece) => typeof piece === "string" ? piece : piece[row]).join("");
      const box = addElement(this.details, "details");
      addElement(box, "summary", "Its machine file");
      const link = addElement(addElement(box, "p"), "a", "Save it");
      link.download = `design-${row + 1}.toml`;
      link.href = `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
      addElement(box, "pre", text);
    }

    drawParallelCoordinates() {
      const indices = this.data.parallel;
      const rows = this.rows.filter((row) => indices.every((index) => Number.isFinite(this.columns[index].scaled[row])));
      if (!rows.length || !document.createElement("canvas").getContext("webgl")) {
        this.parallelPlot.remove();
        return;
      }
      const dimensions = indices.map((index) => {
        const column = this.columns[index];
        const label = wrapText(withUnit(column.label, column), 14) + (column.log ? "<br>as log₁₀" : "");
        return {name: String(index), label, values: rows.map((row) => column.scaled[row]), ...parallelTicks(column)};
      });
      showPathsOnHover(this.parallelPlot, dimensions.map((each) => [each.label, this.columns[each.name]]));
      const trace = {
        type: "parcoords",
        dimensions,
        line: {color: rows.map((row) => this.isInfeasible[row] ? 0 : 1), cmin: 0, cmax: 1, colorscale: [[0, PALE_GREY], [1, SKY]]},
        labelside: "bottom",
        rangefont: {color: "transparent", size: 1},
        tickfont: {size: 11, color: "black"},
        labelfont: {size: 11},
      };
      const layout = {height: 400, margin: {l: 60, r: 50, t: 20, b: 110}, font: FONT};
      Plotly.newPlot(this.parallelPlot, [trace], layout, {...CONFIG, displayModeBar: false})
        .then(() => this.parallelPlot.on("plotly_restyle", () => this.applyFilters()));
    }

    // An axis may be dragged to another place, so each names its column's index.
    applyFilters() {
      this.passingRows = this.rows;
      for (const dimension of this.parallelPlot.data[0].dimensions) {
        const ranges = selectedRanges(dimension);
        if (!ranges.length) continue;
        const values = this.columns[Number(dimension.name)].scaled;
        const passes = (row) => ranges.some(([low, high]) => low <= values[row] && values[row] <= high);
        this.passingRows = this.passingRows.filter(passes);
      }
      this.drawScatter();
    }
  }

  document.querySelectorAll(".explorer").forEach((root) => new Explorer(root).start());

  // Printing

  // Paper has one width, whatever the window's, and nobody can unfold a table on it.
  function setPrintLayout(isPrinting) {
    document.body.classList.toggle("paper", isPrinting);
    for (const details of document.querySelectorAll("section > details")) {
      if (isPrinting) details.dataset.wasOpen = details.open;
      details.open = isPrinting || details.dataset.wasOpen === "true";
    }
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      Plotly.relayout(plot, {width: isPrinting ? plot.clientWidth : null});
    }
  }
  addEventListener("beforeprint", () => setPrintLayout(true));
  addEventListener("afterprint", () => setPrintLayout(false));
})();
