// Installs the editors ahead of the tests, which would otherwise wait for them.
import { currentCodeServer, oldestCodeServer } from './code-server.ts';

currentCodeServer();
oldestCodeServer();
