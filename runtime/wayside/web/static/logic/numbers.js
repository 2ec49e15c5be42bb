// Arithmetic on values as the runtime writes them. Each function gives undefined where it cannot be sure.

const NANOSECONDS = { d: 86400e9, h: 3600e9, m: 60e9, s: 1e9, ms: 1e6, us: 1e3, ns: 1 };
/** Two reals that the page has worked out count as too close to call within this part of their size. */
const CLOSE = 1e-5;
const COMPARISONS = {
  "=": (a, b) => a <= b && a >= b,
  "<>": (a, b) => a < b || a > b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};
const OPERATIONS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b ? a / b : undefined),
  MOD: (a, b) => (b ? a % b : undefined),
  MIN: (a, b) => (a < b ? a : b),
  MAX: (a, b) => (a > b ? a : b),
  AND: (a, b) => a & b,
  OR: (a, b) => a | b,
  XOR: (a, b) => a ^ b,
};

/** An integer, or a time in nanoseconds, exactly. Anything else is a float. */
export function number(text) {
  if (/^-?\d+$/.test(text)) return BigInt(text);
  if (!String(text).startsWith("T#")) return Number(text);
  const parts = [...text.matchAll(/(\d+)([a-z]+)/g)]
    .map(([, count, unit]) => BigInt(count) * BigInt(NANOSECONDS[unit]));
  return parts.reduce((a, b) => a + b) * (text[2] === "-" ? -1n : 1n);
}

/** `form` is "exact" or "rough" for numbers, and "text" for what sorts as it is written. */
export function compare(values, operator, form) {
  if (form === "text") return COMPARISONS[operator](...values);
  const [a, b] = values.map(number);
  // A REAL that reads 0.1 is not quite 0.1, and the dialects differ on whether that counts.
  const tied = typeof a === "number" && a === b && Math.fround(a) !== a;
  const gap = Math.abs(Number(a) - Number(b));
  const close = form === "rough" && gap <= CLOSE * Math.abs(Number(a)) && (gap > 0 || !Number.isInteger(Number(a)));
  return tied || close || Number.isNaN(gap) ? undefined : COMPARISONS[operator](a, b);
}

export function integer(values, operator, low, high) {
  const numbers = values.map(number);
  const result = numbers.every((each) => typeof each === "bigint") ? OPERATIONS[operator](...numbers) : undefined;
  return result >= BigInt(low) && result <= BigInt(high) ? String(result) : undefined;
}

export function time(...given) {
  const result = integer(...given);
  if (result === undefined) return undefined;
  let rest = BigInt(result);
  const parts = Object.entries(NANOSECONDS).map(([unit, size]) => {
    const count = rest / BigInt(size);
    rest %= BigInt(size);
    return count ? `${count}${unit}` : "";
  });
  return `T#${parts.join("") || "0s"}`;
}

export function real(values, operator) {
  const result = OPERATIONS[operator](...values.map(Number));
  return Number.isFinite(result) ? String(result) : undefined;
}
