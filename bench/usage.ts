// What a child process used, as it reports at its exit.

/** Node's flags that make a process end its standard error with the report. */
export const REPORT_USAGE = [
  '--import',
  "data:text/javascript,process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())))",
];

export interface Usage {
  /** Processor time of all its threads together, start-up included. */
  readonly seconds: number;
  /** Peak resident memory. */
  readonly megabytes: number;
}

export function usageIn(stderr: string): Usage {
  const report = /usage (\{.*\})$/m.exec(stderr);
  if (!report) throw new Error(`The process was stopped before it could report:\n${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(report[1]) as NodeJS.ResourceUsage;
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}
