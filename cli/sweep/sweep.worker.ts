import { parentPort, workerData } from 'node:worker_threads';
import type { Job, Task } from './job.ts';
import { perform } from './perform.ts';

parentPort?.on('message', (task: Task) => {
  void perform(workerData as Job, task).then((outcome) => parentPort?.postMessage(outcome));
});
