"use strict";
// An item is named by a key such as "risk:3": its kind, and its place in that list.
const data = JSON.parse(document.getElementById("data").textContent);
const COLORS = ["#0072b2", "#009e73", "#7b3294", "#56b4e9", "#222222", "#8c8c00"];
const SHOWN_ROWS = 2000, SHOWN_ITEMS = 300, NAMED_NODES = 80;
const byId = (id) => document.getElementById(id);
const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const nodeName = (at) => data.nodes[at].name;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") element.onclick = value;
    else element.setAttribute(name, value);
  }
  element.append(...children);  // strings become text, never markup
  return element;
}
const tag = (name, attributes = {}, ...children) =>
  filled(document.createElement(name), attributes, children);
const shape = (name, attributes = {}, ...children) =>
  filled(document.createElementNS(map.namespaceURI, name), attributes, children);

function item(key) {
  const [kind, place] = key.split(":"), at = Number(place), own = data[kind + "s"][at];
  const name = kind === "risk" ? own.name : `${kind} ${own.name}`;
  const links = kind === "risk" ? own.links : kind === "link" ? [at] : [];
  return { ...own, kind, at, name, links };
}

// Per item, the services that it cuts. A lone route is cut by all that it passes, which is no news.
const isLone = (service) => data.noun === "service" && service.routes.length === 1;
const cuts = new Map(), alarming = new Set();
data.services.forEach((service, at) => {
  service.at = at;
  for (const key of service.single) {
    if (!cuts.has(key)) cuts.set(key, []);
    cuts.get(key).push(service);
    if (!isLone(service)) alarming.add(key);
  }
});

const itemButton = (key, alarm, suffix = "") =>
  tag("button", { "data-item": key, class: alarm ? "alarm" : "", onclick: () => chooseItem(key) },
    item(key).name + suffix);
const serviceButton = (service) =>
  tag("button", { onclick: () => chooseService(service) }, service.service);
const some = (list, make) => [
  ...list.slice(0, SHOWN_ITEMS).map(make),
  list.length > SHOWN_ITEMS ? `and ${list.length - SHOWN_ITEMS} more` : "",
];

// A list or a table is one stop for Tab. The arrow keys, Home, End and the page keys move within it.
function oneStop(box, selector = "button") {
  const stops = [...box.querySelectorAll(selector)];
  let current = 0;
  stops.forEach((stop, at) => {
    stop.tabIndex = at ? -1 : 0;
    stop.onfocus = () => {
      stops[current].tabIndex = -1;
      stop.tabIndex = 0;
      current = at;
    };
  });
  const steps = {
    ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1,
    PageDown: 10, PageUp: -10, End: stops.length, Home: -stops.length,
  };
  box.onkeydown = (event) => {
    if (!(event.key in steps) || event.altKey) return;
    const next = Math.min(Math.max(current + steps[event.key], 0), stops.length - 1);
    if (next === current) return;  // at its end, the key scrolls as usual
    event.preventDefault();
    stops[next].focus();
  };
  return box;
}

// For each link, the routes that use it, with their services.
const users = data.links.map(() => []);
for (const service of data.services) {
  for (const route of service.routes) {
    for (const link of route.links) users[link].push([service, route]);
  }
}

// For each service that the loss of an item would affect, how many of its routes would go down.
function lostRoutes(lost) {
  const routesOf = new Map();
  const links = lost.kind === "node" ? [...data.links.keys()].filter((at) => data.links[at].ends.includes(lost.at)) : lost.links;
  for (const [service, route] of links.flatMap((link) => users[link])) {
    if (!routesOf.has(service)) routesOf.set(service, new Set());
    routesOf.get(service).add(route);
  }
  return new Map([...routesOf].map(([service, own]) => [service, own.size]));
}

// Whether a disk lies within the clearance of one of a service's ends.
const isSpared = (service, disk) => service.ends.some((end) => disk.spares?.includes(end));

// How many protected services an item would cut, and how many services would lose some route.
function harm(key) {
  const lost = item(key), cut = new Set(cuts.get(key));
  const hit = [...lostRoutes(lost).keys()].filter((service) => cut.has(service) || !isSpared(service, lost));
  return { key, cut: [...cut].filter((service) => !isLone(service)).length, hit: hit.length };
}

// The map.
const map = byId("map");
const [marks, routes, ends, names] = ["marks", "routes", "ends", "names"].map((id) => shape("g", { id }));
const dot = (at, attributes, ...children) =>
  shape("circle", { cx: data.nodes[at].at[0], cy: data.nodes[at].at[1], r: 4, ...attributes }, ...children);
const along = (links) => links.map((link) => data.links[link].line).join("");
const whole = [-70, -50, data.size[0] + 210, data.size[1] + 100];
let view = whole, named = [];

function show(box) {
  view = box;
  map.setAttribute("viewBox", box.join(" "));
  map.style.setProperty("--unit", Math.max(box[2] / map.clientWidth, box[3] / map.clientHeight));
  writeNames();
}

// Each name takes the first free corner of its node. One that finds none waits for a closer view.
function writeNames() {
  const unit = Number(map.style.getPropertyValue("--unit")), taken = [], high = 12 * unit;
  const few = data.nodes.length <= Math.min(NAMED_NODES, map.clientHeight / 6) ? data.nodes.keys() : [];
  names.replaceChildren();
  for (const at of new Set([...named, ...few])) {
    const [x, y] = data.nodes[at].at, wide = 6.2 * unit * nodeName(at).length, gap = 6 * unit;
    const corners = [x + gap, x - gap - wide].flatMap((left) => [[left, y - gap / 2], [left, y + high]]);
    const free = corners.find(([left, base]) =>
      taken.every((box) => left > box.right || left + wide < box.left || Math.abs(base - box.base) > high));
    if (!free) continue;
    taken.push({ left: free[0], right: free[0] + wide, base: free[1] });
    names.append(shape("text", { x: free[0], y: free[1] }, nodeName(at)));
  }
}

// A large network is shown around the nodes in question.
function focus(nodes) {
  if (data.nodes.length <= NAMED_NODES || !nodes.length) return show(whole);
  const [xs, ys] = [0, 1].map((axis) => nodes.map((at) => data.nodes[at].at[axis]));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [wide, high] = [Math.max(...xs) - left, Math.max(...ys) - top];
  const margin = 0.2 * Math.max(wide, high) || 50;
  show([left - margin, top - margin, wide + 2 * margin, high + 2 * margin]);
}

function drawMap() {
  const links = shape("g"), nodes = shape("g");
  data.links.forEach((link, at) => links.append(shape("path",
    { class: "link", d: link.line, onclick: () => chooseItem(`link:${at}`) }, shape("title", {}, link.name))));
  data.nodes.forEach((node, at) => nodes.append(dot(at,
    { class: "node", onclick: () => chooseItem(`node:${at}`) }, shape("title", {}, node.name))));
  map.append(marks, links, routes, nodes, ends, names);
  addEventListener("resize", () => show(view));
  map.ondblclick = () => show(whole);
  map.onwheel = (event) => {
    event.preventDefault();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    const by = event.deltaY > 0 ? 1.25 : 0.8;
    show([at.x - (at.x - view[0]) * by, at.y - (at.y - view[1]) * by, view[2] * by, view[3] * by]);
  };
  map.onpointermove = (event) => {
    const unit = map.style.getPropertyValue("--unit");
    if (event.buttons) show([view[0] - event.movementX * unit, view[1] - event.movementY * unit, view[2], view[3]]);
  };
}

function clear(nodes = []) {
  if (byId("detail").contains(document.activeElement)) byId("detail").focus();  // its buttons will go
  for (const layer of [marks, routes, ends]) layer.replaceChildren();
  for (const chosen of document.querySelectorAll(".chosen, .cut")) chosen.classList.remove("chosen", "cut");
  named = nodes.slice(0, NAMED_NODES);
  focus(nodes);
}

// A disk's links reach far beyond it, so they are marked only when it is chosen.
function mark(key, alarm, chosen = false) {
  const { kind, at, links, outline } = item(key), attributes = { class: alarm ? "mark alarm" : "mark", "data-item": key };
  if (outline) marks.append(shape("path", { class: "disk", d: outline }));
  if (outline && !chosen) return;
  marks.append(kind === "node" ? dot(at, attributes) : shape("path", { d: along(links), ...attributes }));
}

// What is chosen.
function showDetail(...parts) {
  byId("detail").replaceChildren(...parts);
  byId("detail").scrollTop = 0;
  for (const list of byId("detail").querySelectorAll("p:has(button)")) oneStop(list);
  showWhetherMore();
}

function showWhetherMore() {
  const { scrollTop, clientHeight, scrollHeight } = byId("detail");
  byId("below").hidden = scrollTop + clientHeight >= scrollHeight - 10;
}

function overview() {
  clear();
  for (const key of alarming) mark(key, true);
  showDetail(tag("p", { class: "quiet" },
    `Choose a ${data.noun} or a risk. ${alarming.size ? "Red marks the single points of failure. " : ""}`
    + "Scroll to zoom, drag to move, double-click for the whole map."));
}

function describeRoute(route, title, color, dotted) {
  const width = dotted ? 3 : Math.max(2.5, 6 - 2.5 * routes.childElementCount);
  routes.append(shape("path",
    { class: dotted ? "route better" : "route", d: along(route.links), stroke: color, "stroke-width": width }));
  return tag("p", {}, tag("span", { class: "swatch", style: `background:${color}` }),
    tag("b", {}, `${title}, ${route.length}: `), route.nodes.map(nodeName).join(" – "), tag("br"),
    tag("span", { class: "quiet" },
      [route.links.map((link) => data.links[link].name).join(", "), route.totals].filter(Boolean).join(" · ")));
}

function chooseService(service) {
  clear([...service.ends, ...service.routes.flatMap((route) => route.nodes)]);
  document.querySelector(`tr[data-service="${service.at}"]`)?.classList.add("chosen");
  const single = isLone(service) ? [] : service.single, others = service.shared.filter((key) => !single.includes(key));
  others.forEach((key) => mark(key, false));
  single.forEach((key) => mark(key, true));
  ends.append(...service.ends.map((at) => dot(at, { class: "end" })));
  const role = (at) => data.noun === "pair" ? `Route ${at + 1}` : ["Working", "Protection"][at] ?? `Protection ${at}`;
  const list = (title, keys, alarm) =>
    keys.length ? tag("p", {}, title, ...some(keys, (key) => itemButton(key, alarm))) : "";
  const proof = { certificate: "certificate checked", algorithm: "by an exact algorithm", solver: "by the solver" };
  showDetail(
    tag("h3", {}, `${service.service}: `, verdict(service)),
    tag("p", { class: "quiet" }, service.constraints || ""),
    tag("p", {}, service.why || ""),
    ...service.routes.map((route, at) => describeRoute(route, role(at), COLORS[at % COLORS.length])),
    list("Single points of failure: ", single, true),
    list(single.length ? "Also shared: " : "Shared: ", others, false),
    ...service.better.map((route, at) => describeRoute(route, `Disjoint route ${at + 1}`, COLORS[(at + 2) % COLORS.length], true)),
    tag("p", {}, service.availability ? `Availability: ${service.availability}` : ""),
    tag("p", { class: "quiet" }, [service.status, proof[service.proof]].filter(Boolean).join(", ")));
}

function chooseItem(key) {
  const chosen = item(key), cut = cuts.get(key) || [];
  clear([...chosen.links.flatMap((link) => data.links[link].ends), ...(chosen.kind === "node" ? [chosen.at] : [])]);
  mark(key, cut.length > 0, true);
  for (const button of document.querySelectorAll(`button[data-item="${key}"]`)) button.classList.add("chosen");
  for (const service of cut) document.querySelector(`tr[data-service="${service.at}"]`)?.classList.add("cut");

  // The services that it does not cut fall into three groups.
  const taken = lostRoutes(chosen), isCut = new Set(cut);
  const ending = [], spared = [], weakened = [];
  for (const service of data.services) {
    if (isCut.has(service)) continue;
    if (chosen.kind === "node" && service.ends.includes(chosen.at)) ending.push(service);
    else if (taken.has(service)) (isSpared(service, chosen) ? spared : weakened).push(service);
  }
  // An audit lists every risk that cuts a pair, so the pair has a way round any other risk.
  const hasDetour = (service) => data.noun === "pair" && service.verdict === "unprotected" && !service.ignores
    && chosen.kind === "risk";
  const left = (service) => hasDetour(service) ? 1 : service.routes.length - taken.get(service);
  weakened.sort((a, b) => left(a) - left(b) || a.routes.length - b.routes.length);
  const byLoss = new Map();  // the worst first
  for (const service of weakened) {
    const loss = hasDetour(service) ? "the route shown, but not every route,"
      : `${taken.get(service)} of ${counted(service.routes.length, "route")}`;
    if (!byLoss.has(loss)) byLoss.set(loss, []);
    byLoss.get(loss).push(service);
  }

  const list = (words, services) =>
    tag("p", {}, `${words} ${counted(services.length, data.noun)}: `, ...some(services, serviceButton));
  const parts = [
    tag("h3", {}, chosen.name),
    tag("p", { class: "quiet" }, chosen.links.slice(0, SHOWN_ITEMS).map((at) =>
      `${data.links[at].name} (${data.links[at].ends.map(nodeName).join(" – ")})`).join(", ")),
  ];
  if (cut.length) parts.push(list("Its loss would cut", cut));
  else if (weakened.every(left)) {
    const which = `${ending.length ? "passing " : ""}${data.noun}${spared.length ? " outside its clearance" : ""}`;
    parts.push(tag("p", {}, `Its loss would cut no ${which}.`));
  }
  for (const [loss, services] of byLoss) parts.push(list(`It would take ${loss} from`, services));
  if (ending.length) parts.push(list("It is an end of", ending));
  if (spared.length) {
    parts.push(tag("div", { class: "apart quiet" },
      list("Not counted, since it lies within the clearance of an end of", spared)));
  }
  showDetail(...parts);
}

// The lists.
const verdict = (service) => tag("span", { class: `verdict whole ${service.verdict}` }, service.verdict);

const repair = (service) => service.better.length ? "can be repaired" : "";
const strength = (service) => ({ optimal: service.routes.length, unbounded: Infinity })[service.status];
function strengthName(paths) {
  if (paths === undefined) return "undecided";
  return paths === Infinity ? "unbounded" : counted(paths, "path");
}
const totalLength = (service) => service.routes.reduce((sum, route) => sum + parseFloat(route.length.replaceAll(",", "")), 0);
const collator = new Intl.Collator("en", { numeric: true }), ROUTES = 3;
const table = { column: null, sign: 1, only: null, rows: SHOWN_ROWS };

// A row must hold every word of the filter, in any order and letter case, with or without accents.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
// "München" also finds "Muenchen".
const spellings = (word) => [word, word.normalize("NFD").replaceAll("\u0308", "e").replaceAll("ß", "ss")].map(folded);
const filterWords = () => byId("filter").value.toLowerCase().split(/[\s,;<>→↔–—-]+/)
  .filter((word) => !["", "from", "to", "and"].includes(word)).map(spellings);

function listServices() {
  const wanted = filterWords();
  const flagged = (service) => [...new Set([...service.shared, ...(isLone(service) ? [] : service.single)])];
  const texts = (service) => [
    service.service,
    service.ends.length ? `${nodeName(service.ends[0])} to ${service.ends.slice(1).map(nodeName).join(" and ")}` : "",
    `${service.verdict} ${repair(service)}`,
    service.routes.map((route) => route.length).join(", "),
    flagged(service).slice(0, 4).map((key) => item(key).name).join(", ") + (flagged(service).length > 4 ? ", …" : ""),
  ];
  const found = data.services.filter((service) => {
    if (table.only !== null && strengthName(strength(service)) !== table.only) return false;
    const text = folded(texts(service).join(" "));
    return wanted.every((forms) => forms.some((word) => text.includes(word)));
  });
  byId("found").textContent = found.length === data.services.length ? "" : filterReport(found.length);
  if (table.column !== null) {
    const keys = new Map(found.map((service) => [service, texts(service)[table.column]]));
    found.sort((a, b) => table.sign * (table.column === ROUTES
      ? a.routes.length - b.routes.length || totalLength(a) - totalLength(b) : collator.compare(keys.get(a), keys.get(b))));
  }
  byId("services").tBodies[0].replaceChildren(...found.slice(0, table.rows).map((service) => {
    const [name, between, , lengths, shared] = texts(service);
    const cells = [
      ...(data.noun === "service" ? [tag("td", { class: name.length <= 16 ? "whole" : "" }, name)] : []),
      tag("td", {}, between),
      tag("td", {}, verdict(service), tag("div", { class: "repair" }, repair(service))),
      ...(lengths ? [tag("td", { class: service.routes.length < 3 ? "whole" : "" }, lengths), tag("td", {}, shared)]
        : [tag("td", { class: "quiet", colspan: 2 }, service.why || "")]),
    ];
    const row = tag("tr", { "data-service": service.at, onclick: () => chooseService(service) }, ...cells);
    row.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      chooseService(service);
    });
    return row;
  }));
  oneStop(byId("services").tBodies[0], "tr");
  byId("more").hidden = found.length <= table.rows;
  byId("more").textContent = `Show more: ${counted(found.length - table.rows, "row")} to go`;
}

function filterReport(found) {
  const among = table.only === null ? "" : ` with ${table.only}`;
  if (!found) return `No ${data.noun}${among} matches “${byId("filter").value.trim()}”.`;
  return `${found.toLocaleString("en")} of ${counted(data.services.length, data.noun)}`;
}

function heading(words, column) {
  const cell = tag("th", {}, tag("button", { onclick: () => {
    Object.assign(table, { column, sign: table.column === column ? -table.sign : 1 });
    for (const other of cell.parentNode.children) other.removeAttribute("aria-sort");
    cell.setAttribute("aria-sort", table.sign > 0 ? "ascending" : "descending");
    listServices();
  } }, words));
  return cell;
}

// An audit's counts, each of which filters the table.
function summarise() {
  const levels = [...new Set(data.services.map(strength))].sort((a, b) => a - b);
  const having = (paths) => data.services.filter((service) => strength(service) === paths);
  byId("summary").hidden = false;
  for (const paths of levels) {
    const name = strengthName(paths), button = tag("button", { "aria-pressed": false, onclick: () => {
      table.only = table.only === name ? null : name;
      for (const other of byId("counts").children) other.setAttribute("aria-pressed", other === button && table.only !== null);
      listServices();
    } }, `${name}: ${counted(having(paths).length, "pair")}`);
    byId("counts").append(button);
  }
  byId("weakest").append(`${strengthName(levels[0])}: `, ...some(having(levels[0]), serviceButton));
}

function listRisks() {
  const risks = data.risks.map((_, at) => harm(`risk:${at}`)).sort((a, b) => b.cut - a.cut || b.hit - a.hit);
  for (const { key, cut, hit } of risks) {
    const effect = cut ? `cuts ${counted(cut, data.noun)}` : `hits ${counted(hit, data.noun)}`;
    byId("risks").append(itemButton(key, cut > 0, ` · ${effect}`));
  }
  if (!risks.length) byId("risks").append("The network lists none.");
}

function start() {
  byId("disks").textContent = data.disks;
  drawMap();
  const title = data.noun[0].toUpperCase() + data.noun.slice(1);
  byId("services-title").textContent = title + "s";
  byId("services").tHead.append(tag("tr", {}, ...(data.noun === "service"
    ? [title, "Between", "Verdict", "Routes", "Shared"] : [title, "Verdict", "Routes", "Cut by"])
    .map((words, at, all) => heading(words, at + 5 - all.length))));
  if (data.noun === "pair") summarise();
  byId("more").onclick = () => {
    table.rows += SHOWN_ROWS;
    listServices();
  };
  byId("filter").oninput = listServices;
  listServices();
  const points = [...alarming].sort((a, b) => cuts.get(b).length - cuts.get(a).length);
  byId("points").append(...some(points, (key) => itemButton(key, true, ` · ${counted(cuts.get(key).length, data.noun)}`)),
    points.length ? "" : `None: no one failure cuts a protected ${data.noun}${data.disks ? ", disks within its clearance aside" : ""}.`);
  listRisks();
  for (const id of ["counts", "weakest", "points", "risks"]) oneStop(byId(id));
  oneStop(byId("services").tHead);
  byId("detail").onscroll = showWhetherMore;
  addEventListener("resize", showWhetherMore);
  byId("warnings").append(...data.warnings.map((text) => tag("li", {}, "Warning: " + text)));
  byId("notes").append(...data.notes.map((text) => tag("li", {}, text)));
  addEventListener("keydown", (event) => event.key === "Escape" && overview());
  overview();
}

start();
