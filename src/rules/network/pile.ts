/** Lists that nothing is taken out of. What has died is skipped, and swept away once that is worth the time. */
export interface Mortal {
  readonly isDead: boolean;
}

const LEAST_SWEPT = 32;

export class Pile<T extends Mortal> {
  items: T[] = [];
  /** Grows whenever the items change their places. */
  sweeps = 0;

  /** No more than `living` of its items are alive. */
  add(item: T, living: number): void {
    if (this.items.push(item) > 2 * living + LEAST_SWEPT) this.sweep();
  }

  /** It may take the list over. */
  addAll(added: T[], living: number): void {
    if (this.items.length === 0) this.items = added;
    else for (const item of added) this.items.push(item);
    if (this.items.length > 2 * living + LEAST_SWEPT) this.sweep();
  }

  /** Empties it, and gives what it had. */
  take(): T[] {
    const { items } = this;
    this.items = [];
    this.sweeps += 1;
    return items;
  }

  private sweep(): void {
    prune(this.items);
    this.sweeps += 1;
  }
}

export function prune(items: Mortal[]): void {
  let kept = 0;
  for (const item of items) if (!item.isDead) items[kept++] = item;
  items.length = kept;
}
