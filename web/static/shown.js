// A figure for a reader: halves round away from zero, and a zero has no sign.

export function shown(value, places) {
  const steps = Math.round(Number((Math.abs(value) * 10 ** places).toFixed(6)));
  return ((Math.sign(value) * steps) / 10 ** places).toFixed(places);
}
