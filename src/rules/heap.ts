/** A binary heap, with the least on top. */
export class Heap<T> {
  private items: T[] = [];
  /** Until then only the top is in its place, which is often all that is asked for. */
  private isOrdered = true;

  constructor(private readonly compare: (a: T, b: T) => number) {}

  get size(): number {
    return this.items.length;
  }

  get top(): T | undefined {
    return this.items[0];
  }

  /** In no order. */
  get all(): readonly T[] {
    return this.items;
  }

  push(item: T): void {
    this.order();
    const { items, compare } = this;
    let at = items.length;
    for (let above; at > 0 && compare(item, (above = items[(at - 1) >> 1] as T)) < 0; at = (at - 1) >> 1)
      items[at] = above;
    items[at] = item;
  }

  /** Takes the list over, if that is quicker. */
  pushAll(added: T[]): void {
    if (added.length <= this.items.length) for (const item of added) this.push(item);
    else this.replace(this.items.length === 0 ? added : this.items.concat(added));
  }

  pop(): T | undefined {
    this.order();
    const { items, top } = this;
    const last = items.pop() as T;
    if (items.length > 0) this.sink(0, last);
    return top;
  }

  replace(items: T[]): void {
    let least = 0;
    for (let at = 1; at < items.length; at++)
      if (this.compare(items[at] as T, items[least] as T) < 0) least = at;
    if (least > 0) [items[0], items[least]] = [items[least] as T, items[0] as T];
    this.items = items;
    this.isOrdered = false;
  }

  private order(): void {
    const { items, isOrdered } = this;
    this.isOrdered = true;
    if (isOrdered) return;
    for (let at = (items.length >> 1) - 1; at >= 0; at--) this.sink(at, items[at] as T);
  }

  private sink(at: number, item: T): void {
    const { items, compare } = this;
    for (let below = 2 * at + 1; below < items.length; at = below, below = 2 * at + 1) {
      if (below + 1 < items.length && compare(items[below + 1] as T, items[below] as T) < 0) below += 1;
      if (compare(items[below] as T, item) >= 0) break;
      items[at] = items[below] as T;
    }
    items[at] = item;
  }
}
