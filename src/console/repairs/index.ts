/** The buttons that an instance's page gives to those who may change it. */
import './repairs.css';

export { IncidentRepairs } from './IncidentRepairs';
export { InstanceRepairs, VariableRepairs } from './InstanceRepairs';
export { Send } from './Send';
export { TimerRepairs } from './TimerRepairs';
export { NodeRepairs, TokenRepairs } from './TokenRepairs';
