// One term of an operator on a tile of strings: out[a†_i K] += Σ_j W_ij in[a†_j K], for each hole string K.
// A tile holds a line of 8 numbers for each string, and `out` lies at a fixed distance from `in`.
// A slot is the address of a string's line in `in`, with the sign of a†_j K in its lowest bit.

let orbitals: u32 = 0;
let bases: usize = 0;
let zeroLine: usize = 0;
let slots: usize = 0;
let inputs: usize = 0;
let outputs: usize = 0;
let panel: usize = 0;

let toOut: usize = 0;
let wantedFrom: usize = 0;
let wantedBytes: usize = 0;
let inputCount: u32 = 0;
let outputCount: u32 = 0;

export function coupleAreaBytes(orbitalCount: u32): u32 {
  return 256 + 4 * orbitalCount + 76 * (orbitalCount * orbitalCount + 2);
}

/** The area starts with a word for each u: where its tile would hold string 0, or 1 if it has no tile. */
export function setCoupleArea(orbitalCount: u32, area: usize): void {
  const most = orbitalCount * orbitalCount + 2;
  orbitals = orbitalCount;
  bases = area;
  zeroLine = (area + 4 * orbitalCount + 63) & ~63;
  panel = zeroLine + 64;
  slots = panel + (most << 6);
  inputs = slots + (most << 2);
  outputs = inputs + (most << 2);
}

/** Only the lines of `in` from `from` up to `to` get their product. */
export function setWindow(distance: usize, from: usize, to: usize): void {
  toOut = distance;
  wantedFrom = from;
  wantedBytes = to - from;
}

/** Creator j is the orbitals (u, v). It adds v to the hole, or with a `second` table, u and then v. */
function findSlots(creators: usize, count: u32, hole: usize, second: usize): void {
  let read: u32 = 0;
  let written: u32 = 0;
  for (let j: u32 = 0; j < count; j++) {
    const u = u32(load<u16>(creators + (j << 2)));
    const v = u32(load<u16>(creators + (j << 2), 2));
    let first: i32 = 0;
    let row = hole;
    if (second != 0) {
      first = load<i32>(hole + (u << 2));
      row = second + ((u32(max(first, 0) >> 1) * orbitals) << 2);
    }
    const entry = load<i32>(row + (v << 2));
    const base = load<u32>(bases + (u << 2));
    const present = u32((entry | first) >= 0) & ~base & 1;
    const slot = select<u32>(base + (u32(entry >> 1) << 6) + u32((entry ^ first) & 1), u32(zeroLine), present);
    store<u32>(slots + (j << 2), slot);
    store<u32>(inputs + (read << 2), j << 3);
    store<u32>(outputs + (written << 2), j);
    read += present;
    written += u32(slot - wantedFrom < wantedBytes);
  }
  inputCount = read;
  outputCount = written;
}

function signOfSlot(slot: u32): v128 {
  return i64x2.splat(i64(slot) << 63);
}

function addLine(slot: u32, a: v128, b: v128, c: v128, d: v128): void {
  const sign = inline.always(signOfSlot(slot));
  const line = (slot & ~1) + toOut;
  v128.store(line, f64x2.add(v128.load(line), v128.xor(a, sign)));
  v128.store(line, f64x2.add(v128.load(line, 16), v128.xor(b, sign)), 16);
  v128.store(line, f64x2.add(v128.load(line, 32), v128.xor(c, sign)), 32);
  v128.store(line, f64x2.add(v128.load(line, 48), v128.xor(d, sign)), 48);
}

function packPanel(): void {
  for (let k: u32 = 0; k < inputCount; k++) {
    const slot = load<u32>(slots + (load<u32>(inputs + (k << 2)) >> 1));
    const sign = inline.always(signOfSlot(slot));
    const line = slot & ~1;
    const to = panel + (k << 6);
    v128.store(to, v128.xor(v128.load(line), sign));
    v128.store(to, v128.xor(v128.load(line, 16), sign), 16);
    v128.store(to, v128.xor(v128.load(line, 32), sign), 32);
    v128.store(to, v128.xor(v128.load(line, 48), sign), 48);
  }
}

/** Two rows of W at a time, which fills the registers. An odd last row is done twice and stored once. */
function multiplyPanel(elements: usize, rowBytes: u32): void {
  const stop = inputs + (inputCount << 2);
  for (let k: u32 = 0; k < outputCount; k += 2) {
    const i = load<u32>(outputs + (k << 2));
    const j = load<u32>(outputs + (min(k + 1, outputCount - 1) << 2));
    const upper = elements + i * rowBytes;
    const lower = elements + j * rowBytes;
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    let line = panel;
    let input = inputs;
    do {
      const column = load<u32>(input);
      const a = v128.load64_splat(upper + column);
      const b = v128.load64_splat(lower + column);
      let x = v128.load(line);
      a0 = f64x2.add(a0, f64x2.mul(a, x));
      b0 = f64x2.add(b0, f64x2.mul(b, x));
      x = v128.load(line, 16);
      a1 = f64x2.add(a1, f64x2.mul(a, x));
      b1 = f64x2.add(b1, f64x2.mul(b, x));
      x = v128.load(line, 32);
      a2 = f64x2.add(a2, f64x2.mul(a, x));
      b2 = f64x2.add(b2, f64x2.mul(b, x));
      x = v128.load(line, 48);
      a3 = f64x2.add(a3, f64x2.mul(a, x));
      b3 = f64x2.add(b3, f64x2.mul(b, x));
      line += 64;
      input += 4;
    } while (input < stop);
    inline.always(addLine(load<u32>(slots + (i << 2)), a0, a1, a2, a3));
    if (j != i) inline.always(addLine(load<u32>(slots + (j << 2)), b0, b1, b2, b3));
  }
}

/** A row is the entries from `starts[i]` up to `starts[i + 1]`, each an element and its column in 16 bytes. */
function multiplySparse(elements: usize, starts: usize): void {
  for (let k: u32 = 0; k < outputCount; k++) {
    const i = load<u32>(outputs + (k << 2));
    const stop = elements + (load<u32>(starts + (i << 2), 4) << 4);
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    for (let entry = elements + (load<u32>(starts + (i << 2)) << 4); entry < stop; entry += 16) {
      const slot = load<u32>(slots + (load<u32>(entry, 8) << 2));
      const element = v128.xor(v128.load64_splat(entry), inline.always(signOfSlot(slot)));
      const line = slot & ~1;
      a0 = f64x2.add(a0, f64x2.mul(element, v128.load(line)));
      a1 = f64x2.add(a1, f64x2.mul(element, v128.load(line, 16)));
      a2 = f64x2.add(a2, f64x2.mul(element, v128.load(line, 32)));
      a3 = f64x2.add(a3, f64x2.mul(element, v128.load(line, 48)));
    }
    inline.always(addLine(load<u32>(slots + (i << 2)), a0, a1, a2, a3));
  }
}

/** `hole` is the first of `holes` rows of a creation table. W is dense if `starts` is 0. */
export function couple(
  creators: usize,
  count: u32,
  elements: usize,
  starts: usize,
  hole: usize,
  holes: u32,
  second: usize,
): void {
  for (; holes > 0; holes--, hole += orbitals << 2) {
    findSlots(creators, count, hole, second);
    if (outputCount == 0) continue;
    if (starts != 0) {
      multiplySparse(elements, starts);
    } else {
      packPanel();
      multiplyPanel(elements, count << 3);
    }
  }
}
