// The beats and marks as the reader has corrected them. corrections.py replays the same edits.

const edits = [];
const hearts = data.hearts.map(({ leads, times, labels }) => ({
  leads,
  beats: times.map((time, i) => ({ time, label: labels[i], isEdited: false })),
}));
const marks = data.traces.flatMap((trace, channel) =>
  trace.spans.map(([time, end, code, reason]) => ({ time, end, code, reason, channel })),
);
let savedText = correctionsText();

function heartOf(channel) {
  return hearts.find((heart) => heart.leads.includes(data.traces[channel].name));
}

function beatNear(channel, time, tolerance) {
  const distance = (beat) => Math.abs(beat.time - time);
  const near = heartOf(channel)?.beats.filter((beat) => distance(beat) <= tolerance);
  return near?.sort((a, b) => distance(a) - distance(b))[0];
}

// Adds, deletes or relabels the beat at `time`. Only "delete" has no label.
function editBeat(action, channel, time, label) {
  const heart = heartOf(channel);
  const old = heart.beats;
  const others = old.filter((beat) => beat.time !== time);
  if (label) others.push({ time, label, isEdited: true });
  heart.beats = others.sort((a, b) => a.time - b.time);
  const stored = { action, channels: heart.leads, time_s: time, label };
  edits.push({ stored, channel, undo: () => (heart.beats = old) });
}

function addMark(channels, time, end) {
  const count = marks.length;
  const { reason } = data;
  marks.push(...channels.map((channel) => ({ time, end, code: "artefact", reason, channel })));
  const names = channels.map((channel) => data.traces[channel].name);
  const stored = { action: "mark", channels: names, time_s: time, end_s: end };
  edits.push({ stored, channel: channels[0], undo: () => marks.splice(count) });
}

// The corrections that this page was made with come first, so one file holds them all.
function correctionsText() {
  const all = [...data.saved.edits, ...edits.map((edit) => edit.stored)];
  return JSON.stringify({ ...data.saved, edits: all }, null, 1) + "\n";
}

function isUnsaved() {
  return correctionsText() !== savedText;
}

function saveCorrections() {
  savedText = correctionsText();
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([savedText], { type: "application/json" }));
  link.download = data.savedAs;
  link.click();
}
