// Steps a string through the tables that `moves.rs` wrote, and lights the pictures to match.
// It knows no automata theory: a step is a look-up, even for the NFA.

/**
 * @typedef {[first: number, last: number][]} Ranges
 * @typedef {object} Row Where an automaton can be: a state, or for an NFA a set of them.
 * @property {string} name
 * @property {boolean} accepts
 * @property {number[]} states What is lit.
 * @property {[set: number, row: number][]} moves
 * @typedef {object} Moves
 * @property {Ranges[]} sets
 * @property {Row[]} rows
 * @property {number | null} start
 * @property {[from: number, set: number | null, to: number][]} arrows Those without a set are ε-moves.
 * @typedef {object} Machine
 * @property {string} stage
 * @property {Moves} moves
 * @property {Row[]} path Its row after each number of symbols, for as long as it has a move.
 */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);
const box = /** @type {HTMLInputElement} */ (byId("box"));
const tape = byId("tape");

/** @type {{universe: Ranges, normalize: boolean, stages: Record<string, Moves>}} */
const tables = JSON.parse(document.body.dataset.tables);
/** @type {Machine[]} */
const machines = Object.entries(tables.stages).map(([stage, moves]) => ({ stage, moves, path: [] }));
/** The one that gets furthest. All have the same verdict, but some see sooner that no match is left. */
let judge = machines[0];

/** The pixels between what is scrolled into view and the rim of its box. */
const CLEARANCE = 12;

/** @type {string[]} */
let symbols = [];
/** How many of them have been read. */
let position = 0;

/** @type {(ranges: Ranges, symbol: string) => boolean} */
function holds(ranges, symbol) {
  const code = symbol.codePointAt(0);
  return ranges.some(([first, last]) => first <= code && code <= last);
}

/** @type {(moves: Moves) => Row[]} */
function pathThrough({ sets, rows, start }) {
  const path = start === null ? [] : [rows[start]];
  for (const symbol of symbols) {
    const move = path.at(-1)?.moves.find(([set]) => holds(sets[set], symbol));
    if (!move) break;
    path.push(rows[move[1]]);
  }
  return path;
}

/** A run ends with the string, or on the symbol that has no move. */
const lastPosition = () => Math.min(symbols.length, judge.path.length);

/**
 * A space or a control as its picture, such as ␉.
 * @type {(symbol: string) => string}
 */
function visible(symbol) {
  const CONTROL_PICTURES = 0x2400;
  if (symbol === " ") return "␣";
  return symbol < " " ? String.fromCodePoint(CONTROL_PICTURES + symbol.codePointAt(0)) : symbol;
}

/** @returns {[verdict: "" | "accepted" | "rejected" | "stuck", reason: string]} */
function outcome() {
  const [row, symbol] = [judge.path[position], symbols[position - 1]];
  if (judge.path.length === 0) return ["rejected", "The language is empty."];
  if (!row && box.value === "ε") return ["stuck", "For ε, leave the box empty."];
  if (!row && !holds(tables.universe, symbol)) return ["stuck", `“${visible(symbol)}” is not in the alphabet.`];
  if (!row) return ["stuck", `No move on “${visible(symbol)}”.`];
  if (position === symbols.length) {
    const subject = symbol ? "It ends" : "ε ends";
    return row.accepts ? ["accepted", `${subject} in a final state.`] : ["rejected", `${subject} in no final state.`];
  }
  return ["", symbol ? `Read “${visible(symbol)}”, symbol ${position} of ${symbols.length}.` : "At the start. Nothing is read yet."];
}

/** Lights one automaton wherever it is shown. @param {Machine} machine */
function light({ stage, moves: { sets, arrows }, path }) {
  const [before, now] = [path[position - 1]?.states ?? [], path[position]?.states ?? []];
  const taken = arrows.filter(([from, set]) =>
    set === null ? now.includes(from) : before.includes(from) && holds(sets[set], symbols[position - 1]),
  );
  const edges = new Set(taken.map(([from, , to]) => `${from} ${to}`));
  const entered = taken.filter(([, set]) => set !== null).map(([, , to]) => to);
  for (const place of document.querySelectorAll(`[data-stage="${stage}"]`)) {
    for (const state of place.querySelectorAll("[data-state]")) {
      const index = Number(state.dataset.state);
      state.classList.toggle("lit", now.includes(index));
      state.classList.toggle("entered", entered.includes(index));
      state.classList.toggle("stuck", !path[position] && before.includes(index));
    }
    for (const edge of place.querySelectorAll(".edge")) {
      edge.classList.toggle("lit", edges.has(`${edge.dataset.from} ${edge.dataset.to}`));
    }
    for (const start of place.querySelectorAll(".start")) start.classList.toggle("lit", position === 0);
    place.querySelector(".now")?.replaceChildren(path[position]?.name ?? "∅");
    // A closure can be wider than a phone. A run starts at its arrow, and then follows the symbols that it reads.
    const sight = position === 0 ? ".start + .state" : ".state:is(.entered, .stuck)";
    for (const picture of place.querySelectorAll(".picture")) reveal(picture, sight);
  }
}

/**
 * Scrolls a box, and never the page, to the middle of some of its parts; or to the last, if they do not all fit.
 * @type {(scroller: Element, selector: string) => void}
 */
function reveal(scroller, selector) {
  const parts = Array.from(scroller.querySelectorAll(selector), (part) => part.getBoundingClientRect());
  if (parts.length === 0) return;
  const frame = scroller.getBoundingClientRect();
  /** @type {(low: "left" | "top", high: "right" | "bottom") => number} */
  const shift = (low, high) => {
    const [first, last] = [Math.min(...parts.map((part) => part[low])), Math.max(...parts.map((part) => part[high]))];
    return Math.max((first + last - frame[low] - frame[high]) / 2, last + CLEARANCE - frame[high]);
  };
  scroller.scrollTo(scroller.scrollLeft + shift("left", "right"), scroller.scrollTop + shift("top", "bottom"));
}

/** @type {(verdict: string, reason: string) => void} */
function announce(verdict, reason) {
  const WORDS = { "": "", accepted: "Accepted", rejected: "Rejected", stuck: "Rejected" };
  document.body.dataset.verdict = verdict;
  byId("verdict").textContent = WORDS[verdict];
  byId("reason").textContent = reason;
  const captions = document.querySelectorAll("#run figcaption :is(b, .now)");
  byId("whereabouts").textContent = Array.from(captions, (part) => part.textContent).join(" ");
}

/** @param {number} wanted */
function goTo(wanted) {
  position = Math.max(0, Math.min(wanted, lastPosition()));
  const [verdict, reason] = outcome();
  for (const machine of machines) light(machine);
  for (const [index, cell] of [...tape.children].entries()) {
    cell.className = index < position ? "read" : index === position ? "next" : "";
  }
  tape.children[position - 1]?.classList.add(verdict === "stuck" ? "stuck" : "lit");
  reveal(tape, ".lit, .stuck, .next");
  for (const [id, { target }] of Object.entries(STEPS)) {
    byId(id).ariaDisabled = String(target() === position);
  }
  announce(verdict, reason);
}

/** While a string is typed, the run keeps up with its end. */
function readBox() {
  symbols = [...(tables.normalize ? box.value.normalize("NFC") : box.value)];
  for (const machine of machines) machine.path = pathThrough(machine.moves);
  judge = machines.reduce((best, machine) => (machine.path.length > best.path.length ? machine : best));
  tape.replaceChildren();
  for (const [index, symbol] of symbols.entries()) {
    const cell = tape.appendChild(document.createElement("span"));
    cell.textContent = visible(symbol);
    cell.onclick = () => goTo(index + 1);
  }
  goTo(symbols.length);
}

/** By the id of its button, the key of each step and the position that it leads to. */
const STEPS = {
  first: { key: "Home", target: () => 0 },
  back: { key: "ArrowLeft", target: () => Math.max(position - 1, 0) },
  forward: { key: "ArrowRight", target: () => Math.min(position + 1, lastPosition()) },
  last: { key: "End", target: lastPosition },
};

/** Out of the box and the pictures the arrows step, and a phone puts its keyboard away. */
const leave = () => byId("forward").focus({ preventScroll: true });

/** @param {KeyboardEvent} event */
function onKey(event) {
  const focus = /** @type {Element} */ (event.target);
  if (event.key === "Escape") leave();
  if (focus === box || event.altKey || event.ctrlKey || event.metaKey) return;
  // A picture or a table with the focus needs the arrows to scroll.
  const scrolls = focus.matches(".picture, .table");
  const step = Object.values(STEPS).find(({ key }) => key === event.key);
  if (event.key === "/") {
    box.focus();
    box.select();
  } else if (step && !scrolls && !event.shiftKey) {
    goTo(step.target());
  } else {
    return;
  }
  event.preventDefault();
}

for (const [id, { target }] of Object.entries(STEPS)) byId(id).onclick = () => goTo(target());
document.onkeydown = onKey;
box.oninput = readBox;
byId("controls").onsubmit = (event) => {
  event.preventDefault();
  leave();
  goTo(0);
};
for (const tree of document.querySelectorAll("section:is(#ast, #followpos) .picture")) reveal(tree, "[data-state='0']");
readBox();
announce("", "Type a string, then step through it.");
