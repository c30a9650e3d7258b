// Fits the page to the screen, where that takes measuring. Without this it is a plain document.

/** Below this share of its own size a picture's text is too small to read, so it scrolls instead. */
const LEAST_SCALE = 0.8;
/** The most that a picture grows, for each pixel of a rem: twice, at the usual 16. */
const GREATEST_SCALE_PER_REM = 2 / 16;
/** What a figure of the run takes beside its picture, in rem: its caption, padding and gap. */
const FRAME = { width: 1.8, height: 3.5 };

const root = document.documentElement;
const header = document.querySelector("header");
const nav = document.querySelector("nav");
const run = document.getElementById("run");

/** @type {(figure: Element) => DOMRect} */
const sizeOf = (figure) => figure.querySelector("svg").viewBox.baseVal;
/** @type {(numbers: number[]) => number} */
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** The run's pictures are copies of those of the stages. */
function fillRun() {
  for (const stage of run.dataset.stages.split(" ")) {
    const figure = /** @type {HTMLElement} */ (document.querySelector(`#${stage} figure`).cloneNode(true));
    figure.dataset.stage = stage;
    run.append(figure);
  }
}

/** Sets the run's pictures in a column or in a row, whichever shows the smaller of them larger. */
function fitRun() {
  const figures = [...run.querySelectorAll("figure")];
  const widths = figures.map((figure) => sizeOf(figure).width);
  const heights = figures.map((figure) => sizeOf(figure).height);
  const rem = parseFloat(getComputedStyle(root).fontSize);
  const { paddingLeft, paddingTop } = getComputedStyle(run);
  /** The room for so many pictures across, and down. @type {(count: number) => number} */
  const across = (count) => run.clientWidth - 2 * parseFloat(paddingLeft) - count * FRAME.width * rem;
  /** @type {(count: number) => number} */
  const down = (count) => run.clientHeight - 2 * parseFloat(paddingTop) - count * FRAME.height * rem;

  const inColumn = widths.map((width) => Math.min(across(1) / width, down(figures.length) / sum(heights)));
  const inRow = heights.map((height) => Math.min(down(1) / height, across(figures.length) / sum(widths)));
  const isRow = innerWidth > innerHeight && Math.min(...inRow) > Math.min(...inColumn);
  run.style.flexDirection = isRow ? "row" : "column";
  for (const [index, figure] of figures.entries()) {
    const scale = Math.min((isRow ? inRow : inColumn)[index], GREATEST_SCALE_PER_REM * rem);
    figure.style.setProperty("--scale", String(Math.max(scale, LEAST_SCALE)));
  }
}

function fit() {
  const headerStays = getComputedStyle(header).position === "sticky";
  root.style.setProperty("--header", `${headerStays ? header.offsetHeight : 0}px`);
  root.style.setProperty("--controls", `${document.getElementById("controls").offsetHeight}px`);
  fitRun();
  // Tab stops at what must be scrolled. A click does not, or the arrows would no longer step.
  for (const scroller of document.querySelectorAll(".picture, .table")) {
    const overflows = scroller.scrollWidth > scroller.clientWidth || scroller.scrollHeight > scroller.clientHeight;
    scroller.tabIndex = overflows ? 0 : -1;
    scroller.onclick = () => scroller.blur();
  }
}

/** Marks the link to the last section that starts in the top third of the screen. */
function markPlace() {
  const links = [...nav.querySelectorAll("a")];
  const top = (/** @type {HTMLAnchorElement} */ link) => document.querySelector(link.hash).getBoundingClientRect().top;
  const current = links.findLast((link) => top(link) < innerHeight / 3) ?? links[0];
  for (const link of links) link.ariaCurrent = String(link === current);
  nav.scrollLeft = current.offsetLeft + (current.offsetWidth - nav.clientWidth) / 2;
}

for (const element of document.querySelectorAll("[hidden]")) element.hidden = false;
for (const figure of document.querySelectorAll("figure")) {
  figure.style.setProperty("--width", String(sizeOf(figure).width));
  figure.style.setProperty("--height", String(sizeOf(figure).height));
  figure.classList.add("measured");
}
fillRun();
fit();
document.getElementById(location.hash.slice(1) || document.body.dataset.opensAt)?.scrollIntoView();
markPlace();
addEventListener("resize", fit);
addEventListener("scroll", markPlace);
