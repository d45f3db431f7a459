// Unpacks what pitchgen/evaluation/report/take.py wrote. Times are seconds, and pitches MIDI numbers.

const element = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function unpack(base64, Type) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Type(bytes.buffer);
}

const data = JSON.parse(element("data").textContent);
const waveform = unpack(data.waveform, Int8Array); // lowest and highest, each millisecond
const reference = unpack(data.reference.pitchQ8, Uint16Array);
const readings = {
  time: unpack(data.readings.time, Float32Array),
  pitchQ8: unpack(data.readings.pitchQ8, Uint16Array),
  clarityQ8: unpack(data.readings.clarityQ8, Uint8Array),
  confidence: unpack(data.readings.confidence, Uint8Array),
  level: unpack(data.readings.level, Uint8Array),
  flags: unpack(data.readings.flags, Uint8Array),
};
const CLIPPED = 2;
const GATED = 4;
const notes = data.notes.map(([start, end, midi, velocity, latency, right]) => ({
  start, end, midi, velocity, latency, right,
}));
const findings = data.findings.map(([start, end, reason, midi]) => ({ start, end, reason, midi }));
const filmTimes = data.film.map(([time]) => time);

// The index of the last of the rising `times` that is not after `time`, or -1.
function lastUpTo(times, time) {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const NAMES = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
const noteName = (midi) => NAMES[midi % 12] + (Math.floor(midi / 12) - 1);
const toHz = (midi) => data.a4 * 2 ** ((midi - 69) / 12);

function pitchName(pitchQ8) {
  if (!pitchQ8) return "no pitch";
  const nearest = Math.round(pitchQ8 / 256);
  const cents = Math.round(100 * (pitchQ8 / 256 - nearest));
  const offset = `${cents < 0 ? "−" : "+"}${Math.abs(cents)} cents`;
  return `${noteName(nearest)} ${offset}, ${toHz(pitchQ8 / 256).toFixed(1)} Hz`;
}

function clock(time, decimals) {
  const rounded = Number(time.toFixed(decimals));
  const seconds = (rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0");
  return `${Math.floor(rounded / 60)}:${seconds}`;
}

// A reading holds 128 + 16 times the logit, or 0 where the network was not asked.
function confidenceAt(i) {
  return readings.confidence[i] && 1 / (1 + Math.exp(8 - readings.confidence[i] / 16));
}
