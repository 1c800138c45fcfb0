// What every page does beside drawing its figures.
"use strict";

// Lowers the first screen's chart until it is wholly in view.
function fitFirstScreen() {
  const SMALLEST_SCREEN = 768;
  const LOWEST_CHART = 210;
  const MARGIN = 8;
  const chart = document.querySelector("#first-screen .chart");
  const frame = chart?.querySelector("#first-figure").parentElement;
  if (!frame) return;
  const bottom = chart.getBoundingClientRect().bottom + scrollY + MARGIN;
  const excess = bottom - Math.max(innerHeight, SMALLEST_SCREEN);
  const isBesideKeyFigures = chart.offsetTop === chart.parentElement.offsetTop;
  if (excess > 0 && isBesideKeyFigures) {
    frame.style.height = `${Math.max(frame.offsetHeight - excess, LOWEST_CHART)}px`;
    Plotly.relayout("first-figure", {autosize: true});
  }
}

// Plotly's texts have no tooltip, so their figure takes the path of the one under the pointer.
addEventListener("mouseover", (event) => {
  const figure = event.target.closest?.("[data-paths]");
  if (!figure) return;
  const text = event.target.closest("text") ?? event.target.closest(".traces")?.querySelector("text");
  const paths = new Map(Object.entries(JSON.parse(figure.dataset.paths)));
  figure.title = paths.get(text?.dataset.unformatted) ?? "";
});
