import { parentPort } from 'node:worker_threads';
import { createConnection } from 'vscode-languageserver/node';
import { answerParent, askThread } from './dumps/thread';
import { serve } from './serve';

if (parentPort) answerParent(parentPort);
else serve(createConnection(), askThread(__filename));
