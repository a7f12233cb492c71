// Writes server/src/syntax/node-kinds.ts from the grammar's node-types.json.
import { writeFileSync } from 'node:fs';
import { NODE_KINDS_FILE, nodeKindsSource } from './node-kinds/source';

writeFileSync(NODE_KINDS_FILE, nodeKindsSource());
