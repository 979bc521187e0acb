/** Small SVG charts. Each can be read by pointer, by keyboard and by a screen reader. */
export { DURATIONS, NUMBERS, SHARES, TIMES, WHOLE_NUMBERS, type Axis } from './axes';
export { Bars } from './Bars';
export { Histogram } from './Histogram';
export { Legend } from './Legend';
export { Lines } from './Lines';
