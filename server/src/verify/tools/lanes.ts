/** Runs jobs a few at a time. Each is told the number of its lane, which no other running job has. */
export function lanes(count: number): <T>(job: (lane: number) => Promise<T>) => Promise<T> {
  const free = Array.from({ length: count }, (_, lane) => lane);
  const waiting: ((lane: number) => void)[] = [];
  return async (job) => {
    const lane = free.pop() ?? (await new Promise<number>((start) => waiting.push(start)));
    try {
      return await job(lane);
    } finally {
      if (waiting.length > 0) waiting.shift()!(lane);
      else free.push(lane);
    }
  };
}
