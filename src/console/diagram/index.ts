export { Diagram } from './Diagram';
export { Legend } from './Legend';
export type { DiagramMarks } from './marking';
export type { DrawnNode } from './picture';
export { useNodes, useProcessDiagram } from './queries';
