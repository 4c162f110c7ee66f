// The language server as a process of its own, run from its source.
import { startLanguageServer } from '../../server/lsp/main.ts';

startLanguageServer();
