// What the keys, the buttons and the pointer do.

const SHORTEST_LENGTH = 0.5;
const LONGEST_LENGTH = 120;
const FIRST_SHOWN = 3;
const CLICK_PX = 4; // a pointer that moves less has not dragged
const BEAT_PX = 8; // a click this near to a beat chooses it
const TIP_SEARCH = 0.04; // an added beat moves this far at most, to the tip of its complex
const LABEL_KEYS = { n: "N", s: "S", v: "V", p: "/", q: "Q" };

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const toTenthMs = (time) => Number(time.toFixed(4));
const leadsFirst = [...data.traces.keys()].sort((a, b) => !heartOf(a) - !heartOf(b));
const view = {
  start: 0,
  length: Math.min(USUAL_LENGTH, data.duration),
  shown: new Set(leadsFirst.slice(0, FIRST_SHOWN)),
  cursor: null, // { time, channel }
  selection: null, // [start, end]
};
let removalRank = -1;
let pending = Promise.resolve();
let waiting = 0;

// Runs the actions in their order, though some wait for samples, and draws after the last.
// An action returns what to tell the reader, or nothing to leave the last message.
function act(action) {
  waiting += 1;
  document.body.ariaBusy = "true";
  pending = pending
    .then(async () => {
      byId("status").textContent = (await action()) ?? byId("status").textContent;
      view.start = clamp(view.start, 0, data.duration - view.length);
      if (waiting === 1) await draw();
    })
    .catch(reportError)
    .finally(() => (document.body.ariaBusy = String(--waiting > 0)));
}

async function draw() {
  const count = data.saved.edits.length + edits.length;
  byId("save").textContent = `Save ${count} correction${count === 1 ? "" : "s"} (w)`;
  byId("save").classList.toggle("unsaved", isUnsaved());
  byId("shown").querySelectorAll("input").forEach((box, i) => (box.checked = view.shown.has(i)));
  await drawPaper(view);
  await drawOverview(view);
}

function isInView(time) {
  return time >= view.start && time <= view.start + view.length;
}

function goTo(time, channel) {
  view.cursor = { time, channel };
  view.shown.add(channel);
  const share = (time - view.start) / view.length;
  if (share < 0.1 || share > 0.8) view.start = time - 0.4 * view.length;
}

function zoom(factor, about = view.cursor?.time) {
  const fixed = isInView(about) ? about : view.start + view.length / 2;
  const length = Math.min(clamp(view.length * factor, SHORTEST_LENGTH, LONGEST_LENGTH), data.duration);
  view.start = fixed - ((fixed - view.start) * length) / view.length;
  view.length = length;
}

function currentChannel() {
  return view.cursor?.channel ?? leadsFirst.find((channel) => view.shown.has(channel));
}

// Only a beat in view can be corrected, so that no key changes what the reader cannot see.
function chosenBeat() {
  const { time, channel } = view.cursor ?? {};
  return isInView(time) ? beatNear(channel, time, data.sameBeat) : undefined;
}

function describeCursor() {
  const { time, channel } = view.cursor;
  const beat = beatNear(channel, time, data.sameBeat);
  const earlier = beat && heartOf(channel).beats.findLast((own) => own.time < beat.time);
  const mark = marks.find((own) => own.channel === channel && own.time <= time && time < own.end);
  return [
    `${data.traces[channel].name} at ${clock(time, 2)}`,
    mark?.reason,
    beat && `beat ${beat.label} (${data.meanings[beat.label]})`,
    earlier && `${Math.round(1000 * (beat.time - earlier.time))} ms after the one before`,
  ].filter(Boolean).join(", ");
}

// Goes to the next or the previous of some { time, channel }, from the cursor or the view's edge.
function step(noun, stops, direction) {
  const edge = { time: direction > 0 ? view.start - 1e-6 : view.start + view.length, channel: 0 };
  const from = isInView(view.cursor?.time) ? view.cursor : edge;
  const order = (a, b) => a.time - b.time || a.channel - b.channel;
  const sorted = [...stops].sort(order);
  const isAhead = (stop) => direction * order(stop, from) > 0;
  const place = direction > 0 ? sorted.findIndex(isAhead) : sorted.findLastIndex(isAhead);
  if (place < 0) return `There is no ${direction > 0 ? "later" : "earlier"} ${noun}.`;
  const { time, channel, text } = sorted[place];
  goTo(time, channel);
  const said = text === undefined ? describeCursor() : `${text}, at ${clock(time, 2)}`;
  return `${noun[0].toUpperCase()}${noun.slice(1)} ${place + 1} of ${sorted.length}: ${said}`;
}

function stepRemoval(direction) {
  const stop = data.removals[removalRank + direction];
  if (!stop) return `There is no ${direction > 0 ? "smaller" : "larger"} removal in the list.`;
  removalRank += direction;
  goTo(...stop);
  return `Removal ${removalRank + 1} of ${data.removals.length}, by size: ${describeCursor()}`;
}

async function addBeat() {
  if (!isInView(view.cursor?.time)) return "Click the place of the beat first.";
  const { time, channel } = view.cursor;
  if (!heartOf(channel)) return "Beats were not looked for in this channel.";
  const { times, rows } = await samplesBetween(time - 0.3, time + 0.3);
  const values = rows[2 * channel + 1];
  const known = values.filter(Number.isFinite).sort((a, b) => a - b);
  const size = (i) => Math.abs(values[i] - known[known.length >> 1]) || 0;
  const near = [...times.keys()].filter((i) => Math.abs(times[i] - time) <= TIP_SEARCH && size(i));
  const found = times[near.sort((a, b) => size(b) - size(a))[0]] ?? time;
  const tip = toTenthMs(clamp(found, 0, data.duration - 1 / data.fs));
  // With a margin, as the times here are rounded.
  if (beatNear(channel, tip, data.sameBeat + 0.001)) return "There is a beat here already.";
  editBeat("add", channel, tip, "N");
  view.cursor = { time: tip, channel };
  return `Added: ${describeCursor()}`;
}

function changeBeat(action, label) {
  const beat = chosenBeat();
  if (!beat) return "Click a beat first.";
  if (beat.label !== label) editBeat(action, view.cursor.channel, beat.time, label);
  return `${label ? "Relabelled" : "Deleted"}: ${describeCursor()}`;
}

function markSelection(channels) {
  const [start, end] = view.selection?.map(toTenthMs) ?? [];
  if (!(start < end)) return "Hold Shift and drag over the stretch first.";
  addMark(channels, start, end);
  view.selection = null;
  return `Marked from ${clock(start, 2)} to ${clock(end, 2)}.`;
}

function undo() {
  const edit = edits.pop();
  if (!edit) return "There is nothing to undo.";
  edit.undo();
  goTo(edit.stored.time_s, edit.channel);
  return `Undone: ${describeCursor()}`;
}

// Each gets the direction: -1 with Shift, and else 1.
const ACTIONS = {
  arrowleft: () => void (view.start -= 0.8 * view.length),
  arrowright: () => void (view.start += 0.8 * view.length),
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
  b(direction) {
    const channel = currentChannel();
    const beats = heartOf(channel)?.beats ?? [];
    return step("beat", beats.map(({ time }) => ({ time, channel })), direction);
  },
  m: (direction) => step("mark", marks, direction),
  o: (direction) => step("odd beat", data.odd.map(([time, channel]) => ({ time, channel })), direction),
  r: stepRemoval,
  e(direction) {
    const channel = currentChannel();
    const inside = (time) => clamp(time, 0, data.duration);
    const stops = data.events.map(([time, , text]) => ({ time: inside(time), channel, text }));
    return step("event", stops, direction);
  },
  a: addBeat,
  d: () => changeBeat("delete"),
  delete: () => changeBeat("delete"),
  x: () => markSelection([...data.traces.keys()]),
  c: () => markSelection([currentChannel()]),
  escape: () => void (view.selection = null),
  u: undo,
  w() {
    saveCorrections();
    return `Saved ${data.savedAs} with your downloads. Give it to --corrections.`;
  },
};
for (const [key, label] of Object.entries(LABEL_KEYS)) {
  ACTIONS[key] = () => changeBeat("relabel", label);
}

function perform(key, event) {
  const action = ACTIONS[key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act(() => action(event.shiftKey ? -1 : 1));
}

// How far across the plots a pointer is, from 0 to 1.
function shareAt(event) {
  const left = byId("paper").getBoundingClientRect().left + MARGIN.l;
  return clamp((event.clientX - left) / plotWidth(), 0, 1);
}

function timeAt(event) {
  return view.start + shareAt(event) * view.length;
}

// Calls `moved(event, origin)` while the pointer is dragged, or else `clicked(event)`.
function onPointer(element, clicked, moved) {
  element.onpointerdown = (first) => {
    if (first.button) return;
    let hasMoved = false;
    const origin = { event: first, start: view.start };
    element.setPointerCapture(first.pointerId);
    element.onpointermove = (event) => {
      hasMoved ||= Math.abs(event.clientX - first.clientX) > CLICK_PX;
      if (hasMoved) act(() => moved(event, origin));
    };
    element.onpointerup = () => hasMoved || act(() => clicked(first));
    element.onlostpointercapture = () => (element.onpointermove = element.onpointerup = null);
  };
}

function channelAt(event) {
  const rows = rowsOf(view);
  const top = byId("paper").getBoundingClientRect().top + MARGIN.t;
  const row = Math.floor((event.clientY - top) / (rowPx() + ROW_GAP_PX));
  return rows[clamp(row, 0, rows.length - 1)].channel;
}

function clickPaper(event) {
  const channel = channelAt(event);
  const beat = beatNear(channel, timeAt(event), (BEAT_PX * view.length) / plotWidth());
  view.cursor = { time: beat?.time ?? timeAt(event), channel };
  view.selection = null;
  return describeCursor();
}

function dragPaper(event, origin) {
  if (!origin.event.shiftKey) {
    view.start = origin.start - (shareAt(event) - shareAt(origin.event)) * view.length;
    return undefined;
  }
  view.selection = [timeAt(origin.event), timeAt(event)].sort((a, b) => a - b);
  view.cursor = { time: view.selection[0], channel: channelAt(origin.event) };
  return `Selected ${view.selection.map((time) => clock(time, 2)).join(" to ")}.`;
}

function pointAtOverview(event) {
  view.start = shareAt(event) * data.duration - view.length / 2;
  return "";
}

function toggle(channel) {
  if (view.shown.size === 1 || !view.shown.delete(channel)) view.shown.add(channel);
  if (!view.shown.has(view.cursor?.channel)) view.cursor = null;
}

function append(tag, parent, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

data.notices.forEach((text) => append("li", byId("notices"), { textContent: `${text}.` }));
data.traces.forEach(({ name }, channel) => {
  const label = append("label", byId("shown"));
  append("input", label, { type: "checkbox", onchange: () => act(() => toggle(channel)) });
  label.append(name);
});
byId("facts").textContent = `${clock(data.duration)} at ${Number(data.fs.toPrecision(6))} Hz`;
for (const button of document.querySelectorAll("[data-key]")) {
  button.onclick = (event) => perform(button.dataset.key, event);
}
onPointer(byId("paper"), clickPaper, dragPaper);
onPointer(byId("overview"), pointAtOverview, pointAtOverview);
byId("paper").onwheel = (event) => {
  if (!event.ctrlKey && !event.metaKey) return; // the plain wheel scrolls the page
  event.preventDefault();
  act(() => zoom(Math.exp(clamp(event.deltaY, -30, 30) / 100), timeAt(event)));
};
addEventListener("keydown", (event) => perform(event.key, event));
addEventListener("resize", () => act(() => undefined));
addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
act(() => "Click the overview to go there, or step with the keys.");
