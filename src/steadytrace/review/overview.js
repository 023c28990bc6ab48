// The whole recording at a glance, and what it shares with the paper. Times are in seconds.

const MARGIN = { l: 70, r: 12, t: 6, b: 24 };
const COLOURS = { blue: "#0072B2", green: "#00785a", red: "#D55E00", purple: "#9b4f7c" };
const PLOT_CONFIG = { staticPlot: true }; // controls.js handles the pointer
const RATE_PX = 80;
const QUALITY_ROW_PX = 14;
const MOST_NAME_LETTERS = 9;

// Plotly reads tags in its texts, so a user's text goes through this.
function literal(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function shortened(text, letters) {
  return text.length > letters ? text.slice(0, letters - 1) + "…" : text;
}

function clock(time, decimals = 0) {
  const rounded = Number(Math.max(time, 0).toFixed(decimals));
  const minutes = Math.floor(rounded / 60);
  const seconds = (rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0");
  if (data.duration < 3600) return `${minutes}:${seconds}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${seconds}`;
}

function multiples(step, start, end) {
  const first = Math.ceil(start / step);
  return Array.from({ length: Math.floor(end / step) - first + 1 }, (_, i) => (first + i) * step);
}

// The shortest round time of which `most` cover `length`.
function roundStep(length, most) {
  const steps = [0.2, 1, 5, 10, 30, 60, 300, 600, 1800, 3600, 7200, 21600];
  return steps.find((step) => length / step <= most) ?? 86400;
}

function drawOverview(view) {
  const element = document.getElementById("overview");
  const rated = [...data.traces.keys()].filter(
    (channel) => data.traces[channel].quality || marks.some((mark) => mark.channel === channel),
  );
  const ratePx = hearts.length ? RATE_PX : 10;
  const innerPx = ratePx + 6 + QUALITY_ROW_PX * Math.max(rated.length, 1);
  const colours = [COLOURS.blue, COLOURS.purple, COLOURS.green];
  const rates = data.hearts.map((heart, i) => ({
    ...heart.rate,
    mode: "lines",
    name: literal(shortened(heart.leads.join("+"), 30)),
    line: { width: 1.2, color: colours[i % colours.length] },
    showlegend: hearts.length > 1,
  }));
  const quality = {
    type: "heatmap",
    yaxis: "y2",
    z: rated.map((channel) => data.traces[channel].quality ?? [null]),
    x0: data.bin / 2,
    dx: data.bin,
    zmin: 0,
    zmax: 1,
    colorscale: [[0, "#222"], [0.6, "#7f9a92"], [1, "#cdeee2"]],
    showscale: false,
  };
  const marked = {
    yaxis: "y2",
    mode: "lines+markers", // the markers show a brief mark in a long recording
    x: marks.flatMap((mark) => [mark.time, mark.end, null]),
    y: marks.flatMap((mark) => Array(3).fill(rated.indexOf(mark.channel))),
    line: { color: COLOURS.red, width: 5 },
    marker: { symbol: "square", size: 5 },
    showlegend: false,
  };
  const ticks = multiples(roundStep(data.duration, element.clientWidth / 80), 0, data.duration);
  const worst = data.bin > 1 ? ` (the worst of every ${data.bin} s)` : "";
  const layout = {
    width: element.clientWidth,
    height: innerPx + 20 + MARGIN.b,
    margin: { ...MARGIN, t: 20 },
    font: { size: 11 },
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    xaxis: {
      range: [0, data.duration],
      anchor: "y2",
      tickvals: ticks,
      ticktext: ticks.map((time) => clock(time, data.duration < 5 ? 1 : 0)),
      zeroline: false,
    },
    yaxis: {
      domain: [1 - ratePx / innerPx, 1],
      ticksuffix: " bpm",
      nticks: 6,
      visible: hearts.length > 0,
    },
    yaxis2: {
      domain: [0, 1 - (ratePx + 6) / innerPx],
      range: [Math.max(rated.length, 1) - 0.5, -0.5],
      tickvals: [...rated.keys()],
      ticktext: rated.map((own) => literal(shortened(data.traces[own].name, MOST_NAME_LETTERS))),
      showgrid: false,
      zeroline: false,
    },
    annotations: [{
      text: `Heart rate, and below it the quality${worst}: dark is poor, and red is marked.`,
      ...{ xref: "paper", x: 0, xanchor: "left", yref: "paper", y: 1, yanchor: "bottom" },
      showarrow: false,
    }],
    shapes: [{
      ...{ type: "rect", x0: view.start, x1: view.start + view.length, yref: "paper", y0: 0, y1: 1 },
      line: { color: "#222", width: 1.5 },
    }],
  };
  return Plotly.react(element, [...rates, quality, marked], layout, PLOT_CONFIG);
}
