// The data comes from csparse/display/html.py. Users' text reaches the page only through textContent,
// or inside SVG markup that was escaped there.
const MARGIN = 8;
const MOST_CHOICES = 30;
const LARGEST_WITH_FEATURES = 1200; // Pixels across or down. A larger tree opens without its matrices.
const byId = (id) => document.getElementById(id);
const sentences = [...document.querySelectorAll("script.sentence")].map((each) => JSON.parse(each.textContent));
const spelt = (n) => n.toLocaleString("en");
const plural = (n, noun) => `${spelt(n)} ${noun}${n === 1n ? "" : "s"}`;
const parsesOf = (sentence) => (sentence.held ??= new (sentence.forest ? PackedParses : ListedParses)(sentence));

let sentence; // The one on show.
let parses; // Its ListedParses or PackedParses.
let picked; // Maps the index of a choice to that of the option that was clicked.
let cursors; // For each pane, its place among the parses that are left.

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function* placed(number) {
  const todo = [[number, MARGIN, MARGIN]];
  while (todo.length) {
    const [figure, x, y] = todo.pop();
    yield [figure, x, y];
    const parts = sentence.figures[figure][3];
    for (let i = parts.length; i--; ) todo.push([parts[i][0], x + parts[i][1], y + parts[i][2]]);
  }
}

// A parse's diagrams, each with the figure to show and the one that has its feature matrices.
function diagramsOf(parse) {
  return parse.diagrams.map(([title, full, bare]) => ({ title, full, top: byId("features").checked ? full : bare }));
}

function figuresOf(parse) {
  return new Set(diagramsOf(parse).flatMap(({ top }) => [...placed(top)].map(([figure]) => figure)));
}

// The figures one under another. Categories that are not among `others` are highlighted.
function drawing(tops, others) {
  let [width, height, pieces] = [0, 0, ""];
  for (const top of tops) {
    for (const [figure, x, y] of placed(top)) {
      const [across, down, markup, , isCategory] = sentence.figures[figure];
      const differs = isCategory && others && !others.has(figure);
      const mark = `<rect class="differs" x="-5" y="-1" width="${across + 10}" height="${down + 2}" rx="5"/>`;
      const place = `transform="translate(${x.toFixed(1)} ${(height + y).toFixed(1)})"`;
      pieces += `<g ${place}${isCategory ? " data-category=''" : ""}>${differs ? mark : ""}${markup}</g>`;
    }
    width = Math.max(width, Math.ceil(sentence.figures[top][0]) + 2 * MARGIN);
    height += Math.ceil(sentence.figures[top][1]) + 2 * MARGIN;
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"
    viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif"
    >${pieces}</svg>`;
}

// Lets a click on a category in `picture` show its label from `full`, which has the same categories in the same order.
function offerFeatures(picture, full, detail) {
  const labels = [...placed(full)].map(([figure]) => figure).filter((figure) => sentence.figures[figure][4]);
  detail.hidden = false;
  detail.textContent = "Click a category to see its features.";
  picture.querySelectorAll("[data-category]").forEach((category, index) => {
    category.classList.add("category");
    category.onclick = () => {
      picture.querySelector(".open")?.classList.remove("open");
      category.classList.add("open");
      detail.innerHTML = drawing([labels[index]]);
    };
  });
}

function save(parse) {
  const picture = new Blob([drawing(diagramsOf(parse).map(({ top }) => top))], { type: "image/svg+xml" });
  const link = Object.assign(element("a", "", ""), { href: URL.createObjectURL(picture) });
  link.download = `parse-${parse.number}.svg`;
  link.click();
}

// The lines are shown too, since a browser may keep a page from the clipboard.
function copy(parse, box) {
  box.value = `${sentence.incomplete ? "+" : parses.total} : ${sentence.line}\n  includes: ${parse.brackets}\n`;
  box.hidden = false;
  box.select();
  navigator.clipboard?.writeText(box.value).catch(() => document.execCommand("copy"));
}

function shownParses() {
  const panes = byId("compare").checked ? 2 : 1;
  return cursors.slice(0, Math.min(panes, Number(parses.left))).map((cursor) => parses.parse(cursor));
}

function step(side, by) {
  if (parses.left < 2) return;
  cursors[side] = (cursors[side] + BigInt(by) + parses.left) % parses.left;
  show();
}

function showPanes(shown) {
  const panes = byId("panes");
  while (panes.children.length > shown.length) panes.lastChild.remove();
  while (panes.children.length < shown.length) panes.append(byId("pane").content.firstElementChild.cloneNode(true));
  shown.forEach((parse, side) => {
    const part = (selector) => panes.children[side].querySelector(selector);
    const [diagrams, probability] = [diagramsOf(parse), parse.probability];
    const narrowed = picked.size ? ` (${spelt(cursors[side] + 1n)} of the ${spelt(parses.left)} left)` : "";
    part("h2").textContent = `Parse ${spelt(parse.number)}${parses.left > 1 ? narrowed : ""}`;
    part(".probability").textContent = probability === null ? "" : `probability ${probability}`;
    part(".previous").disabled = part(".next").disabled = parses.left < 2;
    part(".previous").onclick = () => step(side, -1);
    part(".next").onclick = () => step(side, 1);
    part(".save").onclick = () => save(parse);
    part(".copy").onclick = () => copy(parse, part(".test"));
    part(".test").hidden = true;
    const others = shown.length === 2 ? figuresOf(shown[1 - side]) : null;
    part(".drawing").replaceChildren();
    part(".detail").hidden = true;
    for (const { title, top, full } of diagrams) {
      if (diagrams.length > 1) part(".drawing").append(element("h3", "", title));
      part(".drawing").insertAdjacentHTML("beforeend", drawing([top], others));
      if (top !== full) offerFeatures(part(".drawing").lastChild, full, part(".detail"));
    }
  });
}

function light(spans) {
  [...byId("tokens").children].forEach((token, position) => {
    token.classList.toggle("lit", spans.some(([start, end]) => start <= position && position < end));
  });
}

function optionButton(choice, option, count, isShown) {
  const [id, text] = [`o${choice}-${option}`, sentence.choices[choice].options[option][0]];
  const button = Object.assign(element("button", isShown ? "option shown" : "option", ""), { id });
  button.append(element("span", "text", text), element("span", "count", spelt(count)));
  button.setAttribute("aria-pressed", picked.get(choice) === option);
  button.onclick = () => {
    if (!picked.delete(choice)) picked.set(choice, option);
    narrow();
    byId(id)?.focus();
  };
  return button;
}

// Shows the choices that were made, and those that still separate the remaining parses.
function showChoices(shown) {
  const cards = [];
  for (const number of new Set([...(sentence.forest ? picked.keys() : []), ...parses.order()])) {
    if (cards.length >= MOST_CHOICES + picked.size && !picked.has(number)) continue;
    const choice = sentence.choices[number];
    const counts = parses.counts(choice);
    if (counts.filter(Boolean).length < 2 && !picked.has(number)) continue;
    const card = element("section", "choice", "");
    const span = choice.spans.map(([start, end]) => `${start}-${end}`).join(",");
    card.append(element("span", "span", span && `over ${span}`), element("h3", "", choice.question));
    card.onmouseenter = () => light(choice.spans);
    card.onmouseleave = () => light([]);
    card.addEventListener("focusin", card.onmouseenter);
    card.addEventListener("focusout", card.onmouseleave);
    for (const index of [...counts.keys()].sort((one, other) => Number(counts[other] - counts[one]))) {
      const isShown = shown.length === 1 && choice.options[index][1].some((each) => shown[0].members.has(each));
      if (counts[index]) card.append(optionButton(number, index, counts[index], isShown));
    }
    cards.push(card);
  }
  byId("choices").replaceChildren(...cards);
}

function show() {
  const shown = shownParses();
  const total = parses.total;
  const narrowed = picked.size ? `${spelt(parses.left)} of ` : "";
  const caveat = sentence.incomplete ? "; incomplete: there may be more" : "";
  byId("summary").textContent = total || caveat ? narrowed + plural(total, "parse") + caveat : "Nothing to show";
  byId("narrowing").hidden = !sentence.choices.length;
  byId("view").hidden = !total;
  byId("compare-label").hidden = total < 2;
  byId("legend").hidden = shown.length < 2;
  byId("reset").disabled = !picked.size;
  byId("panes").classList.toggle("fit", byId("fit").checked);
  showPanes(shown);
  showChoices(shown);
}

function narrow() {
  parses.narrow(picked);
  cursors = [0n, parses.left > 1 ? 1n : 0n];
  show();
}

function openSentence(number) {
  sentence = sentences[number] ?? { tokens: [], parses: [], choices: [] };
  parses = parsesOf(sentence);
  picked = new Map();
  document.title = sentence.tokens.join(" ") || "Parses";
  byId("tokens").replaceChildren();
  for (const token of sentence.tokens) byId("tokens").append(element("span", "", token), " ");
  byId("compare").checked = parses.total === 2n;
  const diagrams = (sentence.parses ?? []).flatMap(([own]) => own);
  byId("features-label").hidden = diagrams.every(([, full, bare]) => full === bare);
  byId("features").checked = diagrams.every(
    ([, full]) => Math.max(...sentence.figures[full].slice(0, 2)) <= LARGEST_WITH_FEATURES,
  );
  narrow();
}

for (const each of sentences) {
  byId("sentences").append(element("option", "", `${each.tokens.join(" ")} (${plural(parsesOf(each).total, "parse")})`));
}
byId("sentences").hidden = sentences.length < 2;
byId("sentences").onchange = (event) => openSentence(event.target.selectedIndex);
byId("compare").onchange = byId("features").onchange = byId("fit").onchange = show;
byId("reset").onclick = () => {
  picked.clear();
  narrow();
};
document.onkeydown = (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (by && !event.altKey && !event.target.matches("select, textarea")) step(Math.max(shownParses().length - 1, 0), by);
};
openSentence(0);
