// Numbers, periods and times, for people.

import {h} from './dom.js';

const UNITS = [['d', 86400], ['h', 3600], ['m', 60], ['s', 1]];
const SHORT = new Intl.NumberFormat('en', {notation: 'compact', maximumSignificantDigits: 3});

export const number = value => value.toLocaleString('en');
export const short = value => SHORT.format(value);
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? '' : 's'}`;

/** NOT_STARTED becomes "Not started". */
export const words = name => name[0] + name.slice(1).toLowerCase().replaceAll('_', ' ');

export function period(seconds) {
  if (seconds < 0.9995) {
    return seconds === 0 ? '0 ms' : Number((seconds * 1000).toPrecision(seconds < 0.1 ? 2 : 3)) + ' ms';
  }
  if (seconds < 59.5) {
    return Number(seconds.toPrecision(2)) + ' s';
  }
  const whole = Math.round(seconds);
  const at = UNITS.findIndex(([, size]) => whole >= size);
  const [[unit, size], [smaller, smallerSize]] = UNITS.slice(at);
  const rest = Math.floor((whole % size) / smallerSize);
  return Math.floor(whole / size) + unit + (rest ? ` ${rest}${smaller}` : '');
}

export const between = (from, to) => period(Math.max(0, new Date(to) - new Date(from)) / 1000);

/** Shows what Java writes, such as PT1H30M. */
export function isoPeriod(text) {
  const parts = [...text.toLowerCase().matchAll(/([\d.]+)([dhms])/g)];
  return period(parts.reduce((sum, [, amount, unit]) => sum + amount * new Map(UNITS).get(unit), 0));
}

/** Reads 90s, 1h30m or PT5M, and gives what Java reads. */
export function toIsoPeriod(text) {
  const plain = text?.replaceAll(' ', '');
  if (!plain || /^p/i.test(plain)) {
    return plain;
  }
  if (!/^(\d+(\.\d+)?(ms|[dhms]))+$/.test(plain)) {
    throw new Error(`“${text}” is not a period. Write one like 90s, 5m or 1h30m.`);
  }
  const sizes = new Map([...UNITS, ['ms', 0.001]]);
  const parts = [...plain.matchAll(/([\d.]+)(ms|[dhms])/g)];
  return `PT${parts.reduce((sum, [, amount, unit]) => sum + amount * sizes.get(unit), 0).toFixed(3)}S`;
}

export const clock = instant => new Date(instant).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'medium'});

/** "3m ago" or "in 2h", with the full time as its tooltip. */
export function time(instant) {
  if (!instant) {
    return null;
  }
  const seconds = Math.round((new Date(instant) - Date.now()) / 1000);
  const span = Math.abs(seconds) < 60 ? Math.abs(seconds) + 's' : period(Math.abs(seconds));
  const text = seconds === 0 ? 'just now' : seconds > 0 ? 'in ' + span : span + ' ago';
  return h('time', {datetime: instant, title: clock(instant)}, text);
}

const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s{}[\],:"]+/g;
const MAX_HIGHLIGHT_LENGTH = 20_000;

/** Indents JSON without parsing its values, which would round large numbers. Other text stays. */
export function json(text) {
  if (text.length > MAX_HIGHLIGHT_LENGTH || !isJson(text)) {
    return h('pre.code', {tabindex: 0}, text);
  }
  let depth = 0;
  const line = () => '\n' + '  '.repeat(depth);
  const parts = text.match(TOKENS).map((token, at, all) => {
    if (token === '{' || token === '[') {
      depth++;
      return token + line();
    }
    if (token === '}' || token === ']') {
      depth--;
      return line() + token;
    }
    if (token === ',' || token === ':') {
      return token + (token === ',' ? line() : ' ');
    }
    const kind = all[at + 1] === ':' ? 'name' : token[0] === '"' ? 'string' : 'literal';
    return h('span.json-' + kind, null, token);
  });
  return h('pre.code', {tabindex: 0}, parts);
}

function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
