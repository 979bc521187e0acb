import { useState } from 'react';

const MOST = 200;

/** The text that is being edited, and what it was before. */
export class History {
  private readonly past: string[] = [];
  private future: string[] = [];
  private lastKey: string | undefined;

  constructor(
    private text: string,
    private readonly onChange: (text: string) => void,
  ) {}

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** It can be ahead of what React has shown. */
  readonly current = (): string => this.text;

  /** Changes in a row with one `key` are one step. */
  readonly change = (text: string, key?: string): void => {
    if (text === this.text) return;
    if (key === undefined || key !== this.lastKey) this.past.push(this.text);
    if (this.past.length > MOST) this.past.shift();
    this.future = [];
    this.go(text, key);
  };

  readonly undo = (): void => this.step(this.past, this.future);
  readonly redo = (): void => this.step(this.future, this.past);

  private step(from: string[], to: string[]): void {
    const text = from.pop();
    if (text === undefined) return;
    to.push(this.text);
    this.go(text);
  }

  private go(text: string, key?: string): void {
    [this.text, this.lastKey] = [text, key];
    this.onChange(text);
  }
}

export function useHistory(first: string): [text: string, history: History] {
  const [text, setText] = useState(first);
  const [history] = useState(() => new History(first, setText));
  return [text, history];
}
