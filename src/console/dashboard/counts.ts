export const FLOWS = [
  ['started', 'Started'],
  ['completed', 'Completed'],
  ['aborted', 'Aborted'],
] as const;

export function sum(counts: readonly number[]): number {
  return counts.reduce((a, b) => a + b, 0);
}
