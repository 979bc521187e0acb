import { costing } from '..';

export default { modules: [costing] };
