import './charts.css';
import type { ReactNode } from 'react';

const COLOURS = 4;

/** The attribute that gives an element the colour of a series. */
export function colour(series: number): { 'data-series': number } {
  return { 'data-series': series % COLOURS };
}

/** One series needs none. */
export function Legend({ names }: { names: readonly string[] }): ReactNode {
  if (names.length < 2) return null;
  return (
    <div className="chart-legend" aria-hidden>
      {names.map((name, index) => (
        <span key={index} className="chart-key" {...colour(index)}>
          {name}
        </span>
      ))}
    </div>
  );
}
