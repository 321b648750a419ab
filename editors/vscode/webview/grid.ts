/** A board, a Sudoku or a timetable as SVG. Only the cells that have an atom are elements. */

import type { Grid, Mark, View } from '../src/viewData';
import { svg } from './dom';
import { LETTER_WIDTH, classesOf, emptySpot, label, signOf, spotOf, textOf, tones, visible } from './marks';
import { type Pointing, type Spot, question } from './pointing';

const MOVES: Record<string, [number, number] | undefined> = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
/** A grid with more rows or columns than this gets smaller cells. */
const MOST_LARGE_CELLS = 16;
const HEADER = 22;
/** So many cells are drawn at a time, so that the top of a large grid is seen at once. */
const BATCH = 2000;

const longest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, text.length), 1) * LETTER_WIDTH;

class Board {
  readonly picture: SVGElement;
  private readonly width: number;
  private readonly height: number;
  private readonly left: number;
  private readonly tones: Map<string, string>;
  /** What has been drawn in each cell, by its number. */
  private readonly drawn = new Map<number, { spot: Spot; element: SVGElement }>();
  private readonly layer = svg('g');
  private cellsDrawn = 0;
  private readonly cursor: SVGElement;
  private readonly tip = svg('title');
  private at: [number, number] = [0, 0];

  constructor(
    private readonly view: View,
    private readonly grid: Grid,
    private readonly pointing: Pointing,
  ) {
    const { rows, columns, cells } = grid;
    const texts = cells.map(({ marks }) => visible(marks).map((mark) => `${textOf(view, mark)} `).join('').trimEnd());
    this.height = Math.max(rows.length, columns.length) > MOST_LARGE_CELLS ? 20 : 32;
    this.width = Math.max(this.height, Math.ceil(longest([...texts, ...columns.map(label)]) + 5));
    this.left = Math.ceil(longest(rows.map(label)) + 10);
    this.tones = tones(view);
    this.cursor = svg('rect', { class: 'cursor', ...this.box(0, 0) });
    const [width, height] = [this.left + columns.length * this.width + 2, HEADER + rows.length * this.height + 2];
    const attributes = { class: 'grid', width, height, viewBox: `0 0 ${width} ${height}`, tabindex: 0, role: 'application' };
    this.picture = svg('svg', { ...attributes, 'aria-label': `${view.predicate}. ${view.title}` }, this.ground(), ...this.headers());
    this.drawInBatches();
    this.picture.append(this.layer, this.lines(1, 'lines'), this.lines(grid.band ?? Infinity, 'bands'), this.cursor);
    this.picture.addEventListener('keydown', (event) => {
      this.press(event);
    });
  }

  private box(row: number, column: number): { x: number; y: number; width: number; height: number } {
    return { x: this.left + column * this.width, y: HEADER + row * this.height, width: this.width, height: this.height };
  }

  private headers(): SVGElement[] {
    const { rows, columns } = this.grid;
    return [
      ...rows.map((name, row) => svg('text', { class: 'row', x: this.left - 6, y: this.box(row, 0).y + this.height / 2 }, label(name))),
      ...columns.map((name, column) => svg('text', { class: 'column', x: this.box(0, column).x + this.width / 2, y: HEADER / 2 }, label(name))),
    ];
  }

  /** The lines around each `side` cells, and around the whole. */
  private lines(side: number, kind: string): SVGElement {
    const [rows, columns] = [this.grid.rows.length, this.grid.columns.length];
    const [start, end] = [this.box(0, 0), this.box(rows, columns)];
    const borders = (count: number) => [...Array(count + 1).keys()].filter((index) => index % side === 0 || index === count);
    const across = borders(rows).map((row) => `M${start.x},${this.box(row, 0).y}H${end.x}`);
    const down = borders(columns).map((column) => `M${this.box(0, column).x},${start.y}V${end.y}`);
    return svg('path', { class: kind, d: [...across, ...down].join('') });
  }

  /** It takes the pointer wherever no atom is. */
  private ground(): SVGElement {
    const { rows, columns } = this.grid;
    const size = { width: columns.length * this.width, height: rows.length * this.height };
    const ground = svg('rect', { class: 'ground', ...this.box(0, 0), ...size }, this.tip);
    const cellAt = ({ clientX, clientY }: MouseEvent): [number, number] => {
      const { left, top, width, height } = ground.getBoundingClientRect();
      const index = (share: number, count: number) => Math.min(count - 1, Math.max(0, Math.floor(share * count)));
      return [index((clientY - top) / height, rows.length), index((clientX - left) / width, columns.length)];
    };
    ground.addEventListener('mousemove', (event) => {
      this.tip.textContent = question(this.emptySpot(...cellAt(event)));
    });
    ground.addEventListener('click', (event) => {
      this.at = cellAt(event);
      this.point(event);
    });
    return ground;
  }

  private emptySpot(row: number, column: number): Spot {
    return emptySpot(this.view, { row: this.grid.rows[row], column: this.grid.columns[column] });
  }

  private drawMore(count: number): void {
    const cells = this.grid.cells.slice(this.cellsDrawn, this.cellsDrawn + count);
    for (const { row, column, marks } of cells) this.drawCell(row, column, visible(marks));
    this.cellsDrawn += cells.length;
  }

  private drawInBatches(): void {
    this.drawMore(BATCH);
    if (this.cellsDrawn === this.grid.cells.length) return;
    const goOn = () => {
      if (this.picture.isConnected) this.drawInBatches();
    };
    // A timer that is set in a frame runs after that is painted.
    requestAnimationFrame(() => setTimeout(goOn));
  }

  private drawCell(row: number, column: number, marks: Mark[]): void {
    const cell = this.box(row, column);
    marks.forEach((mark, index) => {
      const width = cell.width / marks.length;
      const box = { ...cell, x: cell.x + index * width, width };
      const [x, y, spot] = [box.x + width / 2, box.y + box.height / 2, spotOf(mark)];
      const figure = mark.value === '' ? svg('circle', { cx: x, cy: y, r: box.height * 0.28 }) : svg('text', { x, y }, textOf(this.view, mark));
      const element = svg('g', { class: classesOf(mark, this.tones.get(mark.value)) }, svg('title', {}, question(spot)), svg('rect', box), figure);
      if (mark.change) element.append(svg('text', { class: 'sign', x: box.x + 4, y: box.y + 5 }, signOf(mark)));
      element.addEventListener('mousedown', () => {
        this.at = [row, column];
      });
      this.layer.append(this.pointing.attach(spot, element));
      this.drawn.set(row * this.grid.columns.length + column, { spot, element });
    });
  }

  /** Points at the cell of the cursor. An empty one gets an element first, to show that it is selected. */
  private point(event: MouseEvent | KeyboardEvent): void {
    this.drawMore(Infinity);
    const [row, column] = this.at;
    const number = row * this.grid.columns.length + column;
    const cell = this.drawn.get(number) ?? {
      spot: this.emptySpot(row, column),
      element: this.picture.appendChild(svg('g', { class: 'empty' }, svg('rect', this.box(row, column)))),
    };
    this.drawn.set(number, cell);
    this.pointing.point(cell.spot, cell.element, event);
  }

  private press(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    if (!move && event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    if (!move) {
      this.point(event);
      return;
    }
    const within = (index: number, names: string[]) => Math.min(names.length - 1, Math.max(0, index));
    this.at = [within(this.at[0] + move[0], this.grid.rows), within(this.at[1] + move[1], this.grid.columns)];
    for (const [name, value] of Object.entries(this.box(...this.at))) this.cursor.setAttribute(name, String(value));
    this.cursor.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    const spot = this.drawn.get(this.at[0] * this.grid.columns.length + this.at[1])?.spot ?? this.emptySpot(...this.at);
    this.picture.setAttribute('aria-label', question(spot));
  }
}

export function drawGrid(view: View, grid: Grid, pointing: Pointing): SVGElement {
  return new Board(view, grid, pointing).picture;
}
