import fs from 'node:fs';
import path from 'node:path';
import { generatedFiles, ROOT } from './generated';

for (const [file, content] of generatedFiles()) fs.writeFileSync(path.join(ROOT, file), content);
