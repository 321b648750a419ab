/** A picture as a file that looks the same anywhere. */

import { svg } from './dom';

const PROPERTIES = [
  ...['fill', 'fill-opacity', 'stroke', 'stroke-width', 'stroke-dasharray', 'stroke-linejoin', 'paint-order', 'opacity'],
  ...['font-family', 'font-size', 'font-weight', 'text-anchor', 'dominant-baseline', 'text-decoration'],
];

/** A mixed colour is computed as `color(srgb 0 0.5 1)`, which few programs read. */
function portable(value: string): string {
  const parts = /^color\(srgb (\S+) (\S+) ([^\s)]+)/.exec(value);
  return parts ? `rgb(${parts.slice(1).map((part) => Math.round(255 * Number(part))).join(', ')})` : value;
}

/** With the colours of the present theme. */
export function asFile(picture: SVGElement): string {
  const copy = picture.cloneNode(true) as SVGElement;
  const copies = [...copy.querySelectorAll('*')];
  picture.querySelectorAll('*').forEach((element, index) => {
    const [style, own] = [getComputedStyle(element), copies[index]];
    if (element.matches('title, .cursor, .empty, .reach')) own?.remove();
    const isText = element.tagName === 'text';
    const wanted = element.tagName === 'g' ? ['opacity'] : PROPERTIES.filter((name) => isText || !/^(font|text|dominant)/.test(name));
    for (const name of wanted) own?.setAttribute(name, portable(style.getPropertyValue(name)));
  });
  copy.prepend(svg('rect', { width: '100%', height: '100%', fill: getComputedStyle(picture).backgroundColor }));
  return new XMLSerializer().serializeToString(copy);
}
