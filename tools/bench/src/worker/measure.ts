import { GCProfiler, getHeapStatistics } from 'node:v8';
import type { Contender } from '../contenders/contender.js';
import type { Call } from './jobs.js';

/** The cost of one call, in microseconds. */
export interface Sample {
  /** Of all the process's threads, in the kernel too. */
  readonly cpu: number;
  readonly wall: number;
}

export interface StreamRun {
  readonly rows: number;
  readonly cpuSeconds: number;
  /** The peak of resident memory over what it was at the start, in bytes. */
  readonly growth: number;
}

export function cpuMicroseconds(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

export async function timeCalls(call: Call, callers: number, ms: number): Promise<Sample> {
  const [startCpu, start] = [cpuMicroseconds(), performance.now()];
  let calls = 0;
  async function keepCalling(): Promise<void> {
    do await call(calls++);
    while (performance.now() - start < ms);
  }
  await Promise.all(Array.from({ length: callers }, keepCalling));
  return { cpu: (cpuMicroseconds() - startCpu) / calls, wall: ((performance.now() - start) * 1000) / calls };
}

/** The bytes that a call allocates on the heap. Unlike a peak, this does not depend on when garbage is collected. */
export async function allocationOf(call: Call, calls: number): Promise<number> {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  for (let serial = 0; serial < calls; serial++) await call(serial);
  let bytes = getHeapStatistics().used_heap_size - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return bytes / calls;
}

export async function runStream({ stream }: Contender, times: number): Promise<StreamRun> {
  const [before, start] = [process.memoryUsage.rss(), cpuMicroseconds()];
  let rows = 0;
  await stream?.(times, () => (rows += 1));
  const peak = process.resourceUsage().maxRSS * 1024;
  return { rows, cpuSeconds: (cpuMicroseconds() - start) / 1e6, growth: peak - before };
}
