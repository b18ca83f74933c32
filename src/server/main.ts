import path from 'node:path';
import { parentPort } from 'node:worker_threads';
import { createConnection } from 'vscode-languageserver/node';
import { answerParent, askThread } from './dumps/thread';
import { serve } from './serve';

if (parentPort) answerParent(parentPort);
else serve(createConnection(), askThread(path.join(__dirname, 'server.js')));
