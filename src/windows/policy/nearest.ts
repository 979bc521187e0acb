import { distance } from '../../model/spelling';

/** From 0, for the same text but for its case, to 1. */
export function unlikeness(a: string, b: string): number {
  return distance(a.toLowerCase(), b.toLowerCase()) / Math.max(a.length, b.length, 1);
}

/** The candidate that was most likely meant, unless none is at all like it. */
export function nearest(given: string, candidates: Iterable<string>, limit = 0.6): string | undefined {
  const written = given.slice(0, 300);
  let best = { candidate: undefined as string | undefined, score: limit };
  for (const candidate of candidates) {
    const isPart = written.toLowerCase().includes(candidate.toLowerCase());
    const score = Math.min(unlikeness(written, candidate.slice(0, 300)), isPart ? 0.5 : 1);
    if (score < best.score) best = { candidate, score };
  }
  return best.candidate;
}
