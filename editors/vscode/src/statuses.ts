/** What the server last said about each document, and what of it is worth showing. */

import type { Status } from './protocol';

/** An analysis that is over within this many milliseconds is not shown. */
const PATIENCE = 1000;

interface Entry {
  latest: Status;
  steady: Status;
  timer?: NodeJS.Timeout;
}

export class Statuses {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly onChange: () => void) {}

  /** It stays as it was while a statement is unfinished, and during a short analysis. */
  steady(uri: string): Status | undefined {
    return this.entries.get(uri)?.steady;
  }

  record(uri: string, status: Status): void {
    const entry = this.entries.get(uri) ?? { latest: status, steady: status };
    this.entries.set(uri, entry);
    const goesOn = entry.timer && status.version === entry.latest.version && status.state === 'analysing';
    entry.latest = status;
    if (!goesOn) {
      clearTimeout(entry.timer);
      delete entry.timer;
      if (!status.typing) this.show(entry);
    }
    this.onChange();
  }

  forget(uri: string): void {
    clearTimeout(this.entries.get(uri)?.timer);
    this.entries.delete(uri);
  }

  clear(): void {
    for (const uri of [...this.entries.keys()]) this.forget(uri);
  }

  private show(entry: Entry): void {
    if (entry.latest.state !== 'analysing') {
      entry.steady = entry.latest;
      return;
    }
    entry.timer = setTimeout(() => {
      entry.steady = entry.latest;
      this.onChange();
    }, PATIENCE);
  }
}
