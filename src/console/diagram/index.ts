export { Diagram } from './Diagram';
export type { DiagramMarks } from './marking';
export type { DrawnNode } from './picture';
export { useProcessDiagram } from './queries';
