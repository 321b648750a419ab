/** How an atom looks in a picture. A colour never stands alone: there is always a text, a sign or a shape. */

import type { Axis, Mark, View } from '../src/viewData';
import type { Spot } from './pointing';

const TONES = ['blue', 'orange', 'green', 'purple', 'yellow', 'red', 'cyan', 'grey'];
/** Of the editor's font, at the size that pictures use. */
export const LETTER_WIDTH = 7.4;
const LONGEST_TEXT = 16;

/** A control character would make a saved picture unreadable. */
export function label(text: string): string {
  const letters = Array.from(text.replace(/\p{Cc}/gu, '\ufffd'));
  return letters.length > LONGEST_TEXT ? `${letters.slice(0, LONGEST_TEXT - 1).join('')}…` : letters.join('');
}

/** The class of each value's colour. A value that names a colour gets that one. */
export function tones({ legend }: View): Map<string, string> {
  const free = TONES.filter((tone) => legend.every(({ value }) => value !== tone));
  return new Map(legend.map(({ value }) => [value, `tone-${TONES.includes(value) ? value : (free.shift() ?? 'grey')}`]));
}

/** What has gone is seen only where nothing has come. */
export function visible(marks: Mark[]): Mark[] {
  const there = marks.filter(({ change }) => change !== 'removed');
  return there.length > 0 ? there : marks;
}

export function textOf({ legend }: View, { value }: Mark): string {
  return label(legend.find((key) => key.value === value)?.text ?? value);
}

export function classesOf(mark: Mark, tone: string | undefined): string {
  return ['mark', tone ?? 'plain', mark.change, mark.isGiven && 'given', mark.isDimmed && 'dimmed'].filter(Boolean).join(' ');
}

export function signOf({ change }: Mark): string {
  return { added: '+', removed: '−', same: '' }[change ?? 'same'];
}

export function spotOf({ atom, change }: Mark): Spot {
  return { atom, isThere: change !== 'removed' };
}

/** A place in the picture that has no atom, with `_` for its value. */
export function emptySpot({ predicate, axes, step }: View, place: Partial<Record<Axis, string | undefined>>): Spot {
  const values = axes.map((axis) => (axis === 'time' ? step : place[axis]) ?? '_');
  return { atom: `${predicate.slice(0, predicate.lastIndexOf('/'))}(${values.join(',')})`, isThere: false };
}
