"use strict";
// Two ways to hold a sentence's parses, with one interface. Numbers of parses are BigInts.
//   total, left     how many there are, and how many have every picked option
//   narrow(picked)  takes a map from the index of a choice to the index of an option
//   parse(place)    one of those left: its number, its diagrams, its probability and its brackets
//   counts(choice)  for each of the choice's options, how many of those left have it
//   order()         the indexes of the choices, the most telling first
// An option is [text, members]. Members are parses in a list, and rows in a forest. `parse` gives those that it has.

class ListedParses {
  constructor(sentence) {
    this.sentence = sentence;
    this.total = BigInt(sentence.parses.length);
  }

  narrow(picked) {
    this.remaining = this.sentence.parses.map((_, index) => index);
    for (const [choice, option] of picked) {
      const allowed = new Set(this.sentence.choices[choice].options[option][1]);
      this.remaining = this.remaining.filter((index) => allowed.has(index));
    }
    this.isLeft = new Set(this.remaining);
    this.left = BigInt(this.remaining.length);
  }

  parse(place) {
    const index = this.remaining[Number(place)];
    const [diagrams, probability, brackets] = this.sentence.parses[index];
    return { number: BigInt(index + 1), diagrams, probability, brackets, members: new Set([index]) };
  }

  counts(choice) {
    return choice.options.map(([, members]) => BigInt(members.filter((each) => this.isLeft.has(each)).length));
  }

  order() {
    return this.sentence.choices.keys();
  }
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0n);

// A phrase is [figure of its label, its text in brackets, its rows], and a word has null for rows.
// A row is [daughters, log10 of its probability]. Daughters come first, and the last phrase stands above the roots.
class PackedParses {
  constructor(sentence) {
    Object.assign(this, sentence.forest, { sentence, subtrees: new Map() });
    this.all = this.inside(new Set());
    this.total = this.all.phrases.at(-1);
  }

  // A parse has each picked option at most once, and some parse has them all. So those wanted are the parses with the
  // most picked rows, and each phrase needs to count only its trees with the most.
  inside(pickedRows) {
    const [scores, phrases, rows] = [[], [], []];
    for (const [, , own] of this.phrases) {
      const scoreOf = (row) => this.rows[row][0].reduce((total, each) => total + scores[each], +pickedRows.has(row));
      const best = (own ?? []).reduce((most, row) => Math.max(most, scoreOf(row)), 0);
      for (const row of own ?? []) {
        rows[row] = scoreOf(row) < best ? 0n : this.rows[row][0].reduce((total, each) => total * phrases[each], 1n);
      }
      scores.push(best);
      phrases.push(own ? sum(own.map((row) => rows[row])) : 1n);
    }
    return { phrases, rows };
  }

  narrow(picked) {
    const { choices } = this.sentence;
    this.kept = this.inside(new Set([...picked].flatMap(([choice, option]) => choices[choice].options[option][1])));
    this.left = this.kept.phrases.at(-1);
    const outside = this.phrases.map(() => 0n);
    outside[outside.length - 1] = 1n;
    this.uses = [];
    for (let phrase = this.phrases.length; phrase--; ) {
      for (const row of this.phrases[phrase][2] ?? []) {
        this.uses[row] = outside[phrase] * this.kept.rows[row];
        for (const daughter of this.rows[row][0]) outside[daughter] += this.uses[row] / this.kept.phrases[daughter];
      }
    }
  }

  parse(place) {
    // Top down, each node takes the row in which its place falls, and shares the rest out among the daughters.
    const nodes = [{ phrase: this.phrases.length - 1, place }];
    for (const node of nodes) {
      const rows = this.phrases[node.phrase][2];
      if (!rows) continue;
      node.rank = 0n;
      for (node.row of rows) {
        if (node.place < this.kept.rows[node.row]) break;
        node.place -= this.kept.rows[node.row];
        node.rank += this.all.rows[node.row];
      }
      node.below = this.rows[node.row][0].map((phrase) => {
        const own = node.place % this.kept.phrases[phrase];
        node.place /= this.kept.phrases[phrase];
        return { phrase, place: own };
      });
      nodes.push(...node.below);
    }
    for (const node of nodes.slice().reverse()) this.build(node);
    const [{ figure, brackets }] = nodes[0].below;
    const members = new Set(nodes.map(({ row }) => row));
    const diagrams = [["Tree", figure, figure]];
    return { number: nodes[0].rank + 1n, diagrams, brackets, members, probability: this.probability(nodes) };
  }

  // Gives a node its figure, its brackets and its rank among all trees of its phrase.
  build(node) {
    const [label, text] = this.phrases[node.phrase];
    if (!node.below) return Object.assign(node, { figure: label, brackets: text, rank: 0n });
    let step = 1n;
    for (const daughter of node.below) {
      node.rank += step * daughter.rank;
      step *= this.all.phrases[daughter.phrase];
    }
    node.brackets = `${text} ${node.below.map(({ brackets }) => brackets).join(" ")})`;
    const figures = node.below.length ? node.below.map(({ figure }) => figure) : [this.empty];
    if (label !== null) node.figure = this.subtree(label, figures);
  }

  // As `_subtree` in figure.py, which gives the measures. A figure made here has its anchor as a sixth item.
  subtree(label, below) {
    const key = `${label} ${below}`;
    if (this.subtrees.has(key)) return this.subtrees.get(key);
    const { figures } = this.sentence;
    const { gap, branch, level, far, pen } = this.measures;
    const anchorOf = (figure) => figures[figure][5] ?? figures[figure][0] / 2;
    let right = 0;
    const lefts = below.map((each) => (right += figures[each][0] + gap) - figures[each][0] - gap);
    const reach = lefts.at(-1) + anchorOf(below.at(-1)) - anchorOf(below[0]);
    const shift = Math.max(0, anchorOf(label) - anchorOf(below[0]) - reach / 2);
    const anchor = anchorOf(below[0]) + reach / 2 + shift;
    const top = figures[label][1] + branch + (reach > far ? level : 0);
    const parts = below.map((each, index) => [each, lefts[index] + shift, top]);
    const lines = parts.map(([each, x]) => `M${anchor} ${figures[label][1] + 1}L${x + anchorOf(each)} ${top - 1}`);
    const width = Math.max(right - gap + shift, anchor + anchorOf(label));
    const height = top + Math.max(...below.map((each) => figures[each][1]));
    const markup = `<path d="${lines.join("")}" ${pen}/>`;
    this.subtrees.set(key, figures.length);
    return figures.push([width, height, markup, [[label, anchor - anchorOf(label), 0], ...parts], 0, anchor]) - 1;
  }

  // In logarithms, since a long sentence's probability is too small for a number. "0" stands for the logarithm of 0.
  probability(nodes) {
    const factors = nodes.map(({ row }) => this.rows[row]?.[1] ?? null).filter((factor) => factor !== null);
    if (!factors.length) return null;
    if (factors.includes("0")) return "0";
    const logarithm = factors.reduce((total, each) => total + each);
    const exponent = logarithm < -4 ? Math.floor(logarithm) : 0;
    return `${+(10 ** (logarithm - exponent)).toPrecision(6)}${exponent ? `e${exponent}` : ""}`;
  }

  counts(choice) {
    return choice.options.map(([, rows]) => sum(rows.map((row) => this.uses[row])));
  }

  // Those that concern the most parses. The page has the wider of two first, and the sort is stable.
  order() {
    const concerned = this.sentence.choices.map((choice) => sum(this.counts(choice)));
    return [...concerned.keys()].sort((one, other) => Number(concerned[other] - concerned[one]));
  }
}
