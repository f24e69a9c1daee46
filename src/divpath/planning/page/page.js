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
  byId("detail").scrollTop = 0;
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
function overview() {
  clear();
  for (const key of alarming) mark(key, true);
  byId("detail").replaceChildren(tag("p", { class: "quiet" },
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
  const role = (at) => data.noun !== "service" ? `Route ${at + 1}` : at ? `Protection${at > 1 ? " " + at : ""}` : "Working";
  const list = (title, keys, alarm) =>
    keys.length ? tag("p", {}, title, ...some(keys, (key) => itemButton(key, alarm))) : "";
  const proof = { certificate: "certificate checked", algorithm: "by an exact algorithm", solver: "by the solver" };
  byId("detail").replaceChildren(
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
  const chosen = item(key), cut = cuts.get(key) || [], lost = new Set(chosen.links);
  clear([...chosen.links.flatMap((link) => data.links[link].ends), ...(chosen.kind === "node" ? [chosen.at] : [])]);
  mark(key, cut.length > 0, true);
  for (const button of document.querySelectorAll(`button[data-item="${key}"]`)) button.classList.add("chosen");
  for (const service of cut) document.querySelector(`tr[data-service="${service.at}"]`)?.classList.add("cut");
  const touches = (route) => chosen.kind === "node" ? route.nodes.includes(chosen.at) : route.links.some((link) => lost.has(link));
  const down = new Set(cut), rest = data.services.filter((service) => !down.has(service));
  const ending = (service) => chosen.kind === "node" && service.ends.includes(chosen.at);
  const hit = new Map();  // by how many routes they lose, of how many; the worst first
  const losses = rest.filter((service) => !ending(service))
    .map((service) => [service, service.routes.filter(touches).length, service.routes.length])
    .filter(([, taken]) => taken).sort((a, b) => (a[2] - a[1]) - (b[2] - b[1]) || a[2] - b[2]);
  for (const [service, taken, all] of losses) {
    const words = `${taken} of ${counted(all, "route")}`;
    if (!hit.has(words)) hit.set(words, []);
    hit.get(words).push(service);
  }
  const harmless = losses.some(([, taken, all]) => taken === all) ? ""
    : tag("p", {}, `Its loss would cut no ${rest.some(ending) ? "passing " : ""}${data.noun}.`);
  const list = (words, services) =>
    tag("p", {}, `${words} ${counted(services.length, data.noun)}${services.length ? ": " : "."}`, ...some(services, serviceButton));
  byId("detail").replaceChildren(
    tag("h3", {}, chosen.name),
    tag("p", { class: "quiet" }, chosen.links.slice(0, SHOWN_ITEMS).map((at) =>
      `${data.links[at].name} (${data.links[at].ends.map(nodeName).join(" – ")})`).join(", ")),
    cut.length ? list("Its loss would cut", cut) : harmless,
    chosen.own ? tag("p", { class: "quiet" }, `A disk does not count against a ${data.noun} whose clearance it lies in.`) : "",
    ...[...hit].map(([words, services]) => list(`It would take ${words} from`, services)),
    rest.some(ending) ? list("It is an end of", rest.filter(ending)) : "");
}

// The lists.
const verdict = (service) => tag("span", { class: `verdict whole ${service.verdict}` }, service.verdict);

const repair = (service) => service.better.length ? "can be repaired" : "";
const strength = (service) => ({ optimal: service.routes.length, unbounded: Infinity })[service.status];
const strengthName = (paths) => paths === undefined ? "undecided" : paths === Infinity ? "unbounded" : counted(paths, "path");
const totalLength = (service) => service.routes.reduce((sum, route) => sum + parseFloat(route.length.replaceAll(",", "")), 0);
const collator = new Intl.Collator("en", { numeric: true }), ROUTES = 3;
const table = { column: null, sign: 1, only: null, rows: SHOWN_ROWS };

function listServices() {
  const wanted = byId("filter").value.toLowerCase();
  const flagged = (service) => [...new Set([...service.shared, ...(isLone(service) ? [] : service.single)])];
  const texts = (service) => [
    service.service,
    service.ends.length ? `${nodeName(service.ends[0])} to ${service.ends.slice(1).map(nodeName).join(" and ")}` : "",
    `${service.verdict} ${repair(service)}`,
    service.routes.map((route) => route.length).join(", "),
    flagged(service).slice(0, 4).map((key) => item(key).name).join(", ") + (flagged(service).length > 4 ? ", …" : ""),
  ];
  const found = data.services.filter((service) => texts(service).join(" ").toLowerCase().includes(wanted)
    && (table.only === null || strengthName(strength(service)) === table.only));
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
    const row = tag("tr", { "data-service": service.at, tabindex: 0, onclick: () => chooseService(service) }, ...cells);
    row.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      chooseService(service);
    });
    return row;
  }));
  byId("more").hidden = found.length <= table.rows;
  byId("more").textContent = `Show more: ${counted(found.length - table.rows, "row")} to go`;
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

// A long list is one stop for Tab, and the arrow keys move within it.
function rove(box) {
  const buttons = [...box.querySelectorAll("button")];
  buttons.forEach((button, at) => {
    button.tabIndex = at ? -1 : 0;
    button.addEventListener("keydown", (event) => {
      const next = buttons[at + { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key]];
      if (!next) return;
      event.preventDefault();
      [button.tabIndex, next.tabIndex] = [-1, 0];
      next.focus();
    });
  });
}

function start() {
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
    points.length ? "" : `None: no one failure cuts a protected ${data.noun}.`);
  const size = (key) => item(key).own ? ` · ${counted(item(key).links.length, "link")}` : "";
  const risks = data.risks.map((_, at) => `risk:${at}`).sort((a, b) => alarming.has(b) - alarming.has(a));
  byId("risks").append(...risks.map((key) => itemButton(key, alarming.has(key), size(key))), risks.length ? "" : "The network lists none.");
  for (const id of ["points", "risks", "weakest"]) rove(byId(id));
  byId("warnings").append(...data.warnings.map((text) => tag("li", {}, "Warning: " + text)));
  byId("notes").append(...data.notes.map((text) => tag("li", {}, text)));
  addEventListener("keydown", (event) => event.key === "Escape" && overview());
  overview();
}

start();
