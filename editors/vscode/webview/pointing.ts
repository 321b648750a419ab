/** What the reader points at: one atom to ask about, or several that are wrong together. */

/** An atom of the answer set, or a place where it has none. */
export interface Spot {
  atom: string;
  isThere: boolean;
}

const literalOf = ({ atom, isThere }: Spot): string => (isThere ? atom : `not ${atom}`);

export class Pointing {
  private readonly elements = new Map<string, Element>();

  constructor(
    private readonly ask: (atom: string) => void,
    private readonly changed: (literals: string[]) => void,
  ) {}

  get literals(): string[] {
    return [...this.elements.keys()];
  }

  /** A click or Enter asks why. With Ctrl or Shift, or by Space, the spot joins the selection or leaves it. */
  point(spot: Spot, element: Element, event: MouseEvent | KeyboardEvent): void {
    const literal = literalOf(spot);
    const adds = event.ctrlKey || event.metaKey || event.shiftKey || ('key' in event && event.key === ' ');
    if (!adds) {
      this.clear();
      this.ask(spot.atom);
    }
    const earlier = this.elements.get(literal);
    (earlier ?? element).classList.toggle('selected', !earlier);
    if (earlier) this.elements.delete(literal);
    else this.elements.set(literal, element);
    this.changed(this.literals);
  }

  /** Has the element stand for the spot, for the mouse and the keyboard. */
  attach<E extends Element & GlobalEventHandlers>(spot: Spot, element: E): E {
        const target: GlobalEventHandlers = element;
    target.addEventListener('click', (event) => {
      event.stopPropagation();
      this.point(spot, element, event);
    });
    target.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      this.point(spot, element, event);
    });
    return element;
  }

  clear(): void {
    for (const element of this.elements.values()) element.classList.remove('selected');
    this.elements.clear();
    this.changed([]);
  }
}

export function question({ atom, isThere }: Spot): string {
  return `Why ${isThere ? '' : 'not '}${atom}?`;
}
