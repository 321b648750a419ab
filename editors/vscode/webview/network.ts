/** A tour, a colouring or any other graph of an answer set as SVG. */

import { type SimulationNodeDatum, forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { Mark, Network, View } from '../src/viewData';
import { svg } from './dom';
import type { Point } from './layout';
import { LETTER_WIDTH, classesOf, emptySpot, label, signOf, spotOf, textOf, tones, visible } from './marks';
import { type Pointing, type Spot, question } from './pointing';

const RADIUS = 13;
const MARGIN = 34;
const TICKS = 300;

/** The last layout of each predicate, so that nodes stay in place from one answer set or step to the next. */
const layouts = new Map<string, { key: string; points: Point[] }>();

function layOut(count: number, pairs: [number, number][], room: number): Point[] {
  const nodes: SimulationNodeDatum[] = Array.from({ length: count }, () => ({}));
  const links = pairs.filter(([from, to]) => from !== to).map(([source, target]) => ({ source, target }));
  const repulsion = forceManyBody();
  const simulation = forceSimulation(nodes).force('links', forceLink(links).distance(room + 30)).force('apart', repulsion).stop();
  // Strong repulsion first, which lets crossed edges come apart.
  repulsion.strength(-900);
  simulation.tick(TICKS);
  repulsion.strength(-260);
  simulation.force('room', forceCollide(room)).force('x', forceX().strength(0.08)).force('y', forceY().strength(0.08));
  simulation.alpha(0.5).tick(TICKS / 2);
  const [left, top] = [Math.min(...nodes.map(({ x = 0 }) => x)), Math.min(...nodes.map(({ y = 0 }) => y))];
  return nodes.map(({ x = 0, y = 0 }) => ({ x: Math.round(x - left + room + MARGIN), y: Math.round(y - top + MARGIN) }));
}

function place(view: View, { nodes, edges, links }: Network, room: number): Point[] {
  const pairs = links.length > 0 ? links : edges.map(({ from, to }): [number, number] => [from, to]);
  const key = JSON.stringify([nodes.map(({ name }) => name), view.axes, view.step === null ? pairs : links]);
  const known = layouts.get(view.predicate);
  const points = known?.key === key ? known.points : layOut(nodes.length, pairs, room);
  layouts.set(view.predicate, { key, points });
  return points;
}

const halfWidth = (name: string): number => Math.max(RADIUS, (label(name).length * LETTER_WIDTH) / 2 + 7);

/** The point on the rim of a node that faces `towards`. */
function rim(centre: Point, half: number, towards: Point): Point {
  const [dx, dy] = [towards.x - centre.x, towards.y - centre.y];
  const share = 1 / (Math.hypot(dx / (half + 2), dy / (RADIUS + 2)) || 1);
  return { x: centre.x + dx * share, y: centre.y + dy * share };
}

function arrowHead(tip: Point, from: Point): string {
  const angle = Math.atan2(tip.y - from.y, tip.x - from.x);
  const corner = (turn: number) => `${tip.x - 10 * Math.cos(angle + turn)},${tip.y - 10 * Math.sin(angle + turn)}`;
  return `M${tip.x},${tip.y}L${corner(0.4)}L${corner(-0.4)}z`;
}

interface End extends Point {
  half: number;
}

/** An edge that has one going the other way is bent, so that both are seen. */
function course(from: End, to: End, isBent: boolean): { line: string; head: string; middle: Point } {
  if (from === to) {
    const [top, left] = [from.y - RADIUS, { x: from.x - 22, y: from.y - 42 }];
    const line = `M${from.x + 5},${top}C${from.x + 22},${left.y} ${left.x},${left.y} ${from.x - 5},${top}`;
    return { line, head: arrowHead({ x: from.x - 5, y: top }, left), middle: { x: from.x, y: top - 20 } };
  }
  const bend = isBent ? 0.15 : 0;
  const middle = { x: (from.x + to.x) / 2 + (to.y - from.y) * bend, y: (from.y + to.y) / 2 - (to.x - from.x) * bend };
  const [start, end] = [rim(from, from.half, middle), rim(to, to.half, middle)];
  return { line: `M${start.x},${start.y}Q${middle.x},${middle.y} ${end.x},${end.y}`, head: arrowHead(end, middle), middle };
}

export function drawNetwork(view: View, network: Network, pointing: Pointing): SVGElement {
  const { nodes, edges } = network;
  const room = nodes.reduce((most, { name }) => Math.max(most, halfWidth(name)), RADIUS) + 10;
  const ends = place(view, network, room).map((point, index): End => ({ ...point, half: halfWidth(nodes[index]?.name ?? '') }));
  const [width, height] = [Math.max(0, ...ends.map(({ x }) => x)) + room + MARGIN, Math.max(0, ...ends.map(({ y }) => y)) + MARGIN + 8];
  const picture = svg('svg', { class: 'network', width, height, viewBox: `0 0 ${width} ${height}`, 'aria-label': `${view.predicate}. ${view.title}` });
  const [tone, isOnNodes] = [tones(view), view.axes.includes('node')];
  const caption = (marks: Mark[]) => marks.map((mark) => signOf(mark) + textOf(view, mark)).join(' ');
  /** Only what the predicate speaks of can be pointed at. */
  const add = (kind: string, marks: Mark[], empty: Spot | undefined, ...parts: SVGElement[]) => {
    const [mark] = marks;
    const spot = mark ? spotOf(mark) : empty;
    const element = svg('g', { class: `${kind} ${mark ? classesOf(mark, tone.get(mark.value)) : 'bare'}` }, ...parts);
    if (spot) {
      element.prepend(svg('title', {}, question(spot)));
      element.setAttribute('tabindex', '0');
      pointing.attach(spot, element);
    }
    picture.append(element);
  };

  const used = new Set(edges.filter(({ marks }) => marks.length > 0).map(({ from, to }) => `${from} ${to}`));
  for (const edge of edges) {
    const [from, to, marks] = [ends[edge.from], ends[edge.to], visible(edge.marks)];
    if (!from || !to) continue;
    const { line, head, middle } = course(from, to, used.has(`${edge.to} ${edge.from}`));
    const parts = [svg('path', { class: 'reach', d: line }), svg('path', { class: 'line', d: line })];
    if (marks.length > 0) parts.push(svg('path', { class: 'head', d: head }), svg('text', { ...middle }, caption(marks)));
    add('edge', marks, isOnNodes ? undefined : emptySpot(view, { from: nodes[edge.from]?.name, to: nodes[edge.to]?.name }), ...parts);
  }
  nodes.forEach(({ name, marks }, index) => {
    const { x, y, half } = ends[index] ?? { x: 0, y: 0, half: 0 };
    const shape = svg('rect', { x: x - half, y: y - RADIUS, width: 2 * half, height: 2 * RADIUS, rx: RADIUS });
    const texts = [svg('text', { x, y }, label(name)), svg('text', { class: 'caption', x, y: y + RADIUS + 9 }, caption(visible(marks)))];
    add('node', visible(marks), isOnNodes ? emptySpot(view, { node: name }) : undefined, shape, ...texts);
  });
  return picture;
}
