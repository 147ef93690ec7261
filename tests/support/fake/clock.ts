import { setImmediate as nextTurn } from 'node:timers/promises';

/** Time that passes only when a test says so. */
export class Clock {
  now = Date.now();
  timers = new Map();
  lastId = 0;
  /** Real work, such as a digest, that must end before time goes on. */
  busy = 0;

  set(owner, work, delay = 0, repeats = false) {
    this.timers.set(++this.lastId, { owner, work, due: this.now + Math.max(0, delay), every: repeats && delay });
    return this.lastId;
  }

  clearAllOf(owner) {
    for (const [id, timer] of this.timers) if (timer.owner === owner) this.timers.delete(id);
  }

  during(promise) {
    this.busy++;
    return promise.finally(() => this.busy--);
  }

  /** Lets everything run that needs no time. */
  async settle() {
    do await nextTurn();
    while (this.busy > 0);
  }

  async advance(milliseconds) {
    const end = this.now + milliseconds;
    for (await this.settle(); ; await this.settle()) {
      const [id, timer] = [...this.timers].reduce(
        (first, other) => (other[1].due < first[1].due ? other : first),
        [0, { due: Infinity }],
      );
      if (timer.due > end) break;
      this.now = Math.max(this.now, timer.due);
      if (timer.every) timer.due += timer.every;
      else this.timers.delete(id);
      timer.work();
    }
    this.now = end;
  }
}
