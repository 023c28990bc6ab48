// The traces on ECG paper, with a row for each before cleaning and one after.

const USUAL_LENGTH = 10; // seconds in view, at which the squares are square
const SQUARE = 0.2; // seconds
const SQUARES_HIGH = 6;
const ROW_GAP_PX = 8;
const MOST_LETTERS = 70; // of beats in a row; with more, a normal beat is a dot
const MOST_TEXTS = 12; // of marks or of events in view
const MILLIVOLTS = new Map(Object.entries({ V: 1e3, mV: 1, uV: 1e-3, µV: 1e-3, μV: 1e-3 }));
const GRID = { gridcolor: "#f0b4b4", zeroline: false, showgrid: true };
const FINE_GRID = { gridcolor: "#fbe4e4", showgrid: true, tickmode: "linear", tick0: 0 };

function rowsOf(view) {
  const stages = (channel) => (data.traces[channel].isUnchanged ? [1] : [0, 1]);
  const shown = [...view.shown].sort((a, b) => a - b);
  return shown.flatMap((channel) => stages(channel).map((stage) => ({ channel, stage })));
}

function plotWidth() {
  return document.getElementById("paper").clientWidth - MARGIN.l - MARGIN.r;
}

function rowPx() {
  return Math.max((SQUARES_HIGH * SQUARE * plotWidth()) / USUAL_LENGTH, 90);
}

// The height of a large square: 0.5 mV for an ECG of a usual size, and more where it must be.
function squareHeight(channel, swing) {
  const { unit, height } = data.traces[channel];
  const isUsual = heartOf(channel) && height * MILLIVOLTS.get(unit) >= 0.5;
  const least = Math.max(isUsual ? 0.5 / MILLIVOLTS.get(unit) : height / 4, swing / 5.2);
  const decade = 10 ** Math.floor(Math.log10(least));
  return Number(([1, 2, 5, 10].find((own) => own * decade >= 0.999 * least) * decade).toPrecision(1));
}

function note(text, place) {
  const look = { showarrow: false, xanchor: "left", bgcolor: "rgba(255,255,255,0.8)" };
  return { text: literal(text), ...look, ...place };
}

function band(x0, x1, yref, look) {
  return { type: "rect", x0, x1, yref, y0: 0, y1: 1, line: { width: 0 }, ...look };
}

function drawRow(figure, view, samples, { channel, stage }, axis) {
  const { name, unit, isUnchanged } = data.traces[channel];
  const { start } = view;
  const end = start + view.length;
  const line = outline(samples.times, samples.rows[2 * channel + stage], plotWidth());
  const known = line.y.filter(Number.isFinite);
  const [low, high] = known.length ? [Math.min(...known), Math.max(...known)] : [0, 0];
  const square = squareHeight(channel, high - low);
  const bottom = (low + high) / 2 - (SQUARES_HIGH / 2 - 0.3) * square;
  const range = [bottom, bottom + SQUARES_HIGH * square];
  const color = stage ? "#111" : "#666";
  figure.traces.push({ ...line, yaxis: axis, mode: "lines", line: { width: 1.1, color } });

  const yref = `${axis} domain`;
  const what = isUnchanged ? "left unchanged" : stage ? "after" : "before";
  const caption = `${shortened(name, 60)}, ${what} (${square} ${shortened(unit, 20)} a square)`;
  figure.notes.push(note(caption, { xref: "paper", x: 0, yref, y: 0, yanchor: "bottom" }));
  const marked = marks.filter((own) => own.channel === channel && own.end > start && own.time < end);
  for (const mark of marked) {
    figure.shapes.push(band(mark.time, mark.end, yref, { fillcolor: COLOURS.red, opacity: 0.17 }));
    if (!stage || marked.length > MOST_TEXTS) continue;
    const place = { x: Math.max(mark.time, start), yref, y: 0.14, yanchor: "bottom" };
    figure.notes.push(note(mark.code.replace("_", " "), { ...place, font: { color: COLOURS.red } }));
  }
  if (view.cursor?.channel === channel) {
    const { time } = view.cursor;
    const look = { type: "line", line: { color: COLOURS.blue, width: 2 }, opacity: 0.5 };
    figure.shapes.push(band(time, time, yref, look));
  }
  const beats = heartOf(channel)?.beats.filter(({ time }) => time >= start && time <= end);
  if (stage && beats) figure.traces.push(letters(beats, axis, range[1] - 0.35 * square));
  return { ...GRID, range, tick0: 0, dtick: square, minor: { ...FINE_GRID, dtick: square / 5 } };
}

function letters(beats, axis, level) {
  const isDot = (beat) => beat.label === "N" && beats.length > MOST_LETTERS;
  const colour = (beat) => (beat.isEdited ? "blue" : beat.label === "N" ? "green" : "red");
  return {
    yaxis: axis,
    mode: "text",
    x: beats.map((beat) => beat.time),
    y: beats.map(() => level),
    text: beats.map((beat) => (isDot(beat) ? "·" : `<b>${beat.label}</b>`)),
    textfont: { size: 13, color: beats.map((beat) => COLOURS[colour(beat)]) },
  };
}

function drawEvents(figure, start, end) {
  const events = data.events.filter(([time, length]) => time <= end && time + length >= start);
  events.forEach(([time, length, text], i) => {
    const line = { color: COLOURS.purple, width: 1.5, dash: "dash" };
    figure.shapes.push(band(time, time, "paper", { type: "line", line }));
    figure.shapes.push(band(time, time + length, "paper", { y0: 0.994, fillcolor: line.color }));
    if (events.length > MOST_TEXTS) return;
    const place = { x: Math.max(time, start), yref: "paper", y: 1, yanchor: "top" };
    const look = { yshift: -4 - 16 * (i % 3), font: { color: line.color } };
    figure.notes.push(note(shortened(text, 60), { ...place, ...look }));
  });
}

async function drawPaper(view) {
  const element = document.getElementById("paper");
  const end = view.start + view.length;
  const samples = await samplesBetween(view.start, end);
  const rows = rowsOf(view);
  const innerPx = rows.length * (rowPx() + ROW_GAP_PX);
  const figure = { traces: [], shapes: [], notes: [] };
  const layout = {
    width: element.clientWidth,
    height: innerPx + MARGIN.t + MARGIN.b,
    margin: { ...MARGIN, autoexpand: false },
    font: { size: 11 },
    showlegend: false,
    plot_bgcolor: "#fffafa",
    shapes: figure.shapes,
    annotations: figure.notes,
  };
  rows.forEach((row, i) => {
    const top = 1 - i / rows.length;
    const axis = drawRow(figure, view, samples, row, `y${i ? i + 1 : ""}`);
    layout[`yaxis${i ? i + 1 : ""}`] = { ...axis, domain: [top - rowPx() / innerPx, top] };
  });
  drawEvents(figure, view.start, end);
  if (view.selection) {
    figure.shapes.push(band(...view.selection, "paper", { fillcolor: COLOURS.blue, opacity: 0.15 }));
  }

  const square = roundStep(view.length, plotWidth() / 10);
  const labelled = roundStep(view.length, plotWidth() / 60);
  const ticks = multiples(square, view.start, end);
  const isLabelled = (time) => Math.abs(time / labelled - Math.round(time / labelled)) < 1e-6;
  layout.xaxis = {
    ...GRID,
    range: [view.start, end],
    anchor: "free",
    position: 0,
    tickangle: 0,
    tickvals: ticks,
    ticktext: ticks.map((time) => (isLabelled(time) ? clock(time, labelled < 1 ? 1 : 0) : "")),
    minor: { ...FINE_GRID, dtick: square / 5 },
  };
  const scale = `${square} s a square${samples.isThinned ? "; thinned here" : ""}`;
  const corner = { xref: "paper", x: 1, xanchor: "right", yanchor: "bottom" };
  figure.notes.push(note(scale, { ...corner, yref: "y domain", y: 0 }));
  await Plotly.react(element, figure.traces, layout, PLOT_CONFIG);
}
