"use strict";

const MAX_RESULTS = 200;
const data = JSON.parse(document.getElementById("data").textContent);
const { members, clusters } = data;
const byId = (id) => document.getElementById(id);

// Strings among the children become text nodes, so nothing in the data is ever markup.
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}
const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);
const note = (...children) => html("span", { class: "note" }, ...children);
const title = (member) => (member.book ? `${member.name} in ${member.book}` : member.name);

function link(member, action, pressed = false) {
  const book = member.book ? [" ", note(member.book)] : [];
  const button = html("button", { "aria-pressed": pressed }, member.name, book);
  button.addEventListener("click", action);
  return button;
}

// The map

// The point at this step of a sunflower spiral, whose points are about two apart.
function spiral(step) {
  const [distance, angle] = [1.15 * Math.sqrt(step), step * 2.39996];
  return [distance * Math.cos(angle), distance * Math.sin(angle)];
}

// Gives each cluster, the largest first, the free spot nearest to its place.
function placeClusters() {
  const radius = (cluster) => 1.15 * Math.sqrt(cluster.members.length - 0.75) + 0.9;
  const side = 1.7 * Math.sqrt(clusters.reduce((sum, cluster) => sum + radius(cluster) ** 2, 0));
  const taken = new Set();
  const squares = (x, y, r) => {
    const covered = [];
    for (let i = Math.round(x - r); i <= Math.round(x + r); i++)
      for (let j = Math.round(y - r); j <= Math.round(y + r); j++)
        if (Math.hypot(i - x, j - y) <= r + 0.4) covered.push(i * 65536 + j);
    return covered;
  };
  for (const cluster of clusters) {
    cluster.r = radius(cluster);
    for (let step = 0; ; step++) {
      const [x, y] = spiral(step).map((offset, axis) => offset + cluster.place[axis] * side);
      if (taken.has(Math.round(x) * 65536 + Math.round(y))) continue;
      const covered = squares(x, y, cluster.r);
      if (covered.some((square) => taken.has(square))) continue;
      covered.forEach((square) => taken.add(square));
      Object.assign(cluster, { x, y });
      break;
    }
  }
}

function drawMap() {
  placeClusters();
  const map = byId("map");
  const hues = new Map();
  const colour = ({ book }) => {
    const library = (book ?? "").replace(/[^/]*$/, "");
    if (!hues.has(library)) hues.set(library, 215 + hues.size * 137.5);
    return `hsl(${hues.get(library)} 60% 52%)`;
  };
  for (const cluster of clusters) {
    cluster.shape = svg("circle", { class: "cluster", cx: cluster.x, cy: cluster.y, r: cluster.r });
    cluster.shape.addEventListener("click", () => choose(cluster.members[0][0]));
    map.append(cluster.shape);
    cluster.members.forEach(([index], step) => {
      const [member, [dx, dy]] = [members[index], spiral(cluster.members.length > 1 ? step + 0.5 : 0)];
      const look = { cx: cluster.x + dx, cy: cluster.y + dy, r: 0.62, fill: colour(member) };
      member.dot = svg("circle", look, svg("title", {}, title(member)));
      member.dot.addEventListener("click", () => choose(index));
      map.append(member.dot);
    });
  }
  const { x, y, width, height } = map.getBBox();
  const side = Math.max(width, height, 24) + 2;
  map.setAttribute("viewBox", [x + (width - side) / 2, y + (height - side) / 2, side, side].join(" "));
}

// Term trees

const parsed = ([label, same, alike, children]) => ({ label, same, alike, children: children.map(parsed) });

// Pairs two trees from the root down. Children pair off in any order, the best pairs first.
function align(left, right) {
  const kind = left.same === right.same ? "same" : left.alike === right.alike ? "alike" : null;
  const own = left.same && kind ? [{ left, right, kind }] : [];
  const options = left.children.flatMap((a, i) =>
    right.children.map((b, j) => ({ a, b, skew: Math.abs(i - j), pairs: align(a, b) })),
  );
  options.sort((x, y) => y.pairs.length - x.pairs.length || x.skew - y.skew);
  const used = new Set();
  return own.concat(
    options.flatMap(({ a, b, pairs }) => {
      if (used.has(a) || used.has(b)) return [];
      used.add(a).add(b);
      return pairs;
    }),
  );
}

// Only one of the two may have hypotheses, so a conclusion is also tried against a whole tree.
function markShared(left, right) {
  const starts = (tree) => (tree.label === "implies" ? [tree, tree.children.at(-1)] : [tree]);
  const tries = starts(left).flatMap((a) => starts(right).map((b) => align(a, b)));
  const best = tries.reduce((a, b) => (b.length > a.length ? b : a));
  for (const pair of best) pair.left.mark = pair.right.mark = pair.kind;
}

function drawTree(tree) {
  const [ROW, HEIGHT, GAP] = [38, 20, 6];
  const measure = (node) => {
    node.box = node.label.length * 7.3 + 10;
    node.below = node.children.reduce((sum, child) => sum + measure(child), 0);
    return (node.width = Math.max(node.box + GAP, node.below));
  };
  const [lines, boxes] = [[], []];
  let height = 0;
  const place = (node, left, y) => {
    const x = left + node.width / 2;
    let next = x - node.below / 2;
    for (const child of node.children) {
      lines.push(svg("line", { x1: x, y1: y + HEIGHT, x2: place(child, next, y + ROW), y2: y + ROW }));
      next += child.width;
    }
    const frame = { x: x - node.box / 2, y, width: node.box, height: HEIGHT, rx: 4 };
    boxes.push(svg("rect", { ...frame, class: node.mark ?? "" }), svg("text", { x, y: y + 14 }, node.label));
    height = Math.max(height, y + HEIGHT + 1);
    return x;
  };
  const width = measure(tree);
  place(tree, 0, 1);
  const style = `width: clamp(${width * 0.7}px, 100%, ${width}px)`;
  return svg("svg", { class: "tree", viewBox: `0 0 ${width} ${height}`, style }, lines, boxes);
}

// The chosen member and its cluster

function memberCard(member, tree) {
  const lemmas = member.used.map((name) => {
    const named = members.filter((other) => other.name === name);
    const known = named.find((other) => other.book === member.book);
    return html("li", {}, known ? link(known, () => choose(known.index)) : name);
  });
  const used = [html("h3", {}, "Lemmas used"), lemmas.length ? html("ul", {}, lemmas) : note("None recorded")];
  return html(
    "section",
    { class: "member" },
    html("h2", {}, member.name, " ", note(member.book ?? "")),
    html("div", { class: "drawing" }, drawTree(tree)),
    html("pre", {}, member.text),
    data.kind === "theorems" ? used : [],
  );
}

function sharedFeatures(cluster) {
  const rows = new Map();
  for (const { depth, in_hypothesis, feature } of cluster.shared) {
    const place = `${in_hypothesis ? "Assumed, depth" : "Depth"} ${depth}: `;
    rows.set(place, [...(rows.get(place) ?? []), feature]);
  }
  const items = [...rows].map(([place, features]) => html("li", {}, note(place), features.join(", ")));
  return items.length ? [html("h2", {}, "They share"), html("ul", { class: "members" }, items)] : [];
}

function choose(index, compared) {
  const member = members[index];
  const { cluster } = member;
  const offered = [...cluster.members, ...(member.others ?? []).map((other) => [other, null])];
  compared ??= offered.find(([other]) => other !== index)?.[0];
  const pair = [member, members[compared]].filter(Boolean);
  const trees = pair.map(({ tree }) => parsed(tree));
  if (pair.length === 2) markShared(...trees);
  const rows = offered.map(([other, proximity]) => {
    const action = () => (other === index ? choose(compared ?? index, index) : choose(index, other));
    const button = link(members[other], action, other === index || other === compared);
    return html("li", {}, note(proximity?.toFixed(2) ?? "outside"), " ", button);
  });
  const [size, stability] = [cluster.members.length, Math.round(cluster.stability * 100)];
  const heading =
    size > 1
      ? `Cluster ${cluster.number}: ${size} members, together in ${stability}% of runs`
      : "In no stable cluster";
  const legend = [
    "Pick a member above to compare. ",
    html("span", { class: "same" }, "the same, names aside"),
    " ",
    html("span", { class: "alike" }, "of one kind or cluster"),
  ];
  byId("detail").replaceChildren(
    html(
      "div",
      { class: "columns" },
      html("section", {}, html("h2", {}, heading), html("ul", { class: "members" }, rows)),
      html("section", {}, sharedFeatures(cluster)),
    ),
    html("p", { class: "note" }, pair.length === 2 ? legend : []),
    html("div", { class: "columns" }, pair.map((shown, side) => memberCard(shown, trees[side]))),
  );
  for (const other of clusters) other.shape.classList.toggle("chosen", other === cluster);
}

function search() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const hasAll = (text) => words.every((word) => text.includes(word));
  for (const member of members) member.dot.classList.toggle("dimmed", !hasAll(member.words));
  const found = members.filter((member) => hasAll(member.words));
  found.sort((a, b) => hasAll(title(b).toLowerCase()) - hasAll(title(a).toLowerCase()));
  const cut = found.length > MAX_RESULTS ? `; the first ${MAX_RESULTS} are listed` : "";
  byId("found").textContent = `${found.length} of ${members.length} ${data.kind}${cut}`;
  const row = (member) => html("li", {}, link(member, () => choose(member.index)));
  byId("results").replaceChildren(...found.slice(0, MAX_RESULTS).map(row));
}

clusters.forEach((cluster, place) => {
  cluster.number = place + 1;
  for (const [index] of cluster.members) {
    const words = `${title(members[index])} ${members[index].text}`.toLowerCase();
    Object.assign(members[index], { index, cluster, words });
  }
});
const groups = clusters.filter((cluster) => cluster.members.length > 1).length;
byId("summary").textContent =
  `${members.length} ${data.kind} in ${groups} ${groups === 1 ? "cluster" : "clusters"} ` +
  `(${data.algorithm}, granularity ${data.granularity}). On the map, a colour is a library.`;
drawMap();
byId("search").addEventListener("input", search);
search();
if (members.length) choose(data.focus ?? clusters[0].members[0][0]);
