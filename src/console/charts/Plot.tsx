/** The frame of a chart with two axes: its grid, and a cursor that the pointer and the arrow keys move. */
import {
  useId,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
} from 'react';
import { ticksOf, type Axis, type Range } from './axes';
import { colour } from './Legend';

export interface Scales {
  x(value: number): number;
  y(value: number): number;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export interface Reading {
  title: string;
  values: { series: number; name: string; text: string }[];
}

interface Props {
  label: string;
  height: number;
  x: Axis;
  y: Axis;
  xRange: Range;
  yRange: Range;
  /** Where the cursor can be, in order. */
  stops: readonly number[];
  readingAt(stop: number): Reading;
  children(scales: Scales, stop: number | undefined): ReactNode;
}

const [CHARACTER, ABOVE, BELOW, AFTER] = [7, 10, 24, 14];

export function Plot({ label, height, x, y, xRange, yRange, stops, readingAt, children }: Props): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const help = useId();
  const [width, setWidth] = useState(0);
  const [chosen, setChosen] = useState<number>();
  useLayoutEffect(() => {
    const resizing = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (frame.current) resizing.observe(frame.current);
    return () => resizing.disconnect();
  }, []);

  const rows = ticksOf(y, yRange, Math.floor(height / 40), true);
  const left = 10 + CHARACTER * Math.max(...rows.ticks.map(({ text }) => text.length));
  const [right, top, bottom] = [Math.max(width - AFTER, left + 1), ABOVE, height - BELOW];
  const columns = ticksOf(x, xRange, Math.floor((right - left) / 70));
  const share = (value: number, [from, to]: Range): number => (value - from) / (to - from);
  const scales: Scales = {
    x: (value) => left + (right - left) * share(value, xRange),
    y: (value) => bottom - (bottom - top) * share(value, rows.range),
    ...{ left, right, top, bottom },
  };

  const point = ({ clientX, currentTarget }: PointerEvent): void => {
    const at = clientX - currentTarget.getBoundingClientRect().left;
    const far = (stop: number): number => Math.abs(scales.x(stops[stop] ?? 0) - at);
    setChosen(stops.reduce((best, _, stop) => (far(stop) < far(best) ? stop : best), 0));
  };
  const press = (event: KeyboardEvent): void => {
    const last = stops.length - 1;
    const moves = { ArrowLeft: (chosen ?? last + 1) - 1, ArrowRight: (chosen ?? -1) + 1, Home: 0, End: last };
    const next = (moves as Record<string, number | undefined>)[event.key];
    if (event.key === 'Escape') setChosen(undefined);
    if (next === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    setChosen(Math.min(Math.max(next, 0), last));
  };
  const stop = chosen !== undefined && stops[chosen] !== undefined ? chosen : undefined;
  const cursor = scales.x(stops[stop ?? 0] ?? 0);
  const reading = stop === undefined ? undefined : readingAt(stop);

  return (
    <div
      ref={frame}
      className="chart-plot"
      style={{ height }}
      role="application"
      aria-roledescription="chart"
      aria-label={label}
      aria-describedby={help}
      tabIndex={0}
      onPointerMove={point}
      onPointerDown={point}
      onPointerLeave={({ pointerType }) => pointerType === 'mouse' && setChosen(undefined)}
      onBlur={() => setChosen(undefined)}
      onKeyDown={press}
    >
      {width > 0 && (
        <svg width={width} height={height} aria-hidden>
          {rows.ticks.map(({ value, text }) => (
            <g key={value} transform={`translate(0 ${Math.round(scales.y(value)) + 0.5})`}>
              <line className="chart-grid" x1={left} x2={right} />
              <text x={left - 8} dy="0.32em" textAnchor="end">
                {text}
              </text>
            </g>
          ))}
          {columns.ticks.map(({ value, text }) => (
            <text key={value} x={scales.x(value)} y={height - 5} textAnchor="middle">
              {text}
            </text>
          ))}
          {children(scales, stop)}
        </svg>
      )}
      <p id={help} hidden>
        The left and right arrows read its values.
      </p>
      <div aria-live="polite">
        {reading && (
          <div
            className="chart-reading"
            style={cursor < width / 2 ? { left: cursor + 14 } : { right: width - cursor + 14 }}
          >
            <strong>{reading.title}</strong>
            {reading.values.map(({ series, name, text }, index) => (
              <div key={index} className="chart-key" {...colour(series)}>
                <span>{name}</span> <b>{text}</b>
              </div>
            ))}
          </div>
        )}
      </div>
    </div>
  );
}
