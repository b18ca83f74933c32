#!/usr/bin/env node
// Runs the bundled command from V8's compiled form of it, which the build saves. Compiling would take longer than
// most jobs do. Another version of Node turns the saved form down, and compiles as usual.
import fs from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';

const bundle = path.join(__dirname, 'command.js');
const cache = path.join(__dirname, 'command.cache');

const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const script = new Script(fs.readFileSync(bundle, 'utf8'), { filename: bundle, cachedData });
if (process.env.FLASHLENS_SAVE_CACHE) process.on('exit', () => fs.writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require);
