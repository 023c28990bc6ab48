// Unpacks the samples that packing.py packed. Row 2i is trace i before cleaning, and 2i + 1 after.

const MOST_UNPACKED = 100;
const unpacked = new Map();

async function unpack(number) {
  const { steps, missing, pieces, piece } = data.samples;
  const { stride, levels, data: text } = pieces[number];
  const deflated = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const stream = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4;
  const length = count / steps.length;
  const rows = steps.map(() => new Float64Array(length));
  for (let i = 0, whole = 0; i < count; i++) {
    let code = 0;
    for (let plane = 0; plane < 4; plane++) code |= planes[plane * count + i] << (8 * plane);
    whole += (code >>> 1) ^ -(code & 1);
    const row = Math.floor(i / length);
    rows[row][i % length] = whole === missing ? NaN : levels[row] + whole * steps[row];
  }
  return { first: number * piece + (stride - 1) / 2, stride, rows };
}

// The times and each row's values from `start` to `end`, in seconds.
async function samplesBetween(start, end) {
  const { piece, pieces, steps } = data.samples;
  const found = { times: [], rows: steps.map(() => []), isThinned: false };
  const last = Math.min(Math.floor((end * data.fs) / piece), pieces.length - 1);
  for (let number = Math.max(Math.floor((start * data.fs) / piece), 0); number <= last; number++) {
    if (unpacked.size > MOST_UNPACKED) unpacked.clear();
    if (!unpacked.has(number)) unpacked.set(number, unpack(number));
    const { first, stride, rows } = await unpacked.get(number);
    for (let i = 0; i < rows[0].length; i++) {
      const time = (first + i * stride) / data.fs;
      if (time < start || time > end) continue;
      found.times.push(time);
      rows.forEach((row, place) => found.rows[place].push(row[i]));
      found.isThinned ||= stride > 1;
    }
  }
  return found;
}

// At most about two points for each of `pixels`: the lowest and the highest, in their order.
function outline(times, values, pixels) {
  const size = Math.floor(times.length / pixels);
  if (size < 3) return { x: times, y: values };
  const kept = [];
  for (let first = 0; first < times.length; first += size) {
    let low = first;
    let high = first;
    for (let i = first; i < Math.min(first + size, times.length); i++) {
      if (values[i] < values[low]) low = i;
      if (values[i] > values[high]) high = i;
    }
    kept.push(Math.min(low, high), Math.max(low, high));
  }
  return { x: kept.map((i) => times[i]), y: kept.map((i) => values[i]) };
}
