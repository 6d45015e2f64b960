// BullMQ's driver. DriverProcess.java gives the protocol, and ErrandDriver.java does the same for Errand.
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { FlowProducer, Queue, Worker } from 'bullmq';

const QUEUE = 'bench';
const BATCH = 1000;
const CONCURRENCY = 100;
const PICKUP_PAUSE_MS = 5;
const LEAD_MS = 2000;
const NOTE = 'x'.repeat(40);

const server = new URL(process.argv[2]);
const connection = { host: server.hostname, port: Number(server.port), maxRetriesPerRequest: null };

let queue;
let serving;

const payload = (number) => ({ number, tenant: `tenant-${number % 1000}`, note: NOTE });
const now = () => Number(process.hrtime.bigint());

/** Connects before the clock starts, and calls onEnd for each outcome that Redis has recorded. */
async function withWorker(handler, onEnd, body) {
  const worker = new Worker(QUEUE, handler, { connection, concurrency: CONCURRENCY, autorun: false });
  const trouble = new Promise((_, reject) => {
    worker.on('error', reject);
    worker.on('failed', (_job, error) => reject(error));
  });
  worker.on('completed', onEnd);
  await worker.waitUntilReady();
  try {
    return await Promise.race([body(worker), trouble]);
  } finally {
    await worker.close();
  }
}

/** Runs a worker until that many jobs have ended, and gives the time at which each started. */
function recordStarts(runs, clock) {
  const starts = new Array(runs).fill(0);
  let left = runs;
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const handler = async (job) => {
    starts[job.data.number] = clock();
    return job.data.number;
  };
  return withWorker(handler, () => --left === 0 && finish(starts), (worker) => {
    worker.run();
    return finished;
  });
}

const operations = {
  async open() {
    queue = new Queue(QUEUE, { connection });
    await queue.waitUntilReady();
    return [];
  },

  async submit({ runs }) {
    const start = now();
    for (let from = 0; from < runs; from += BATCH) {
      const length = Math.min(BATCH, runs - from);
      await queue.addBulk(Array.from({ length }, (_, i) => ({ name: 'plain', data: payload(from + i) })));
    }
    return [now() - start];
  },

  async drain({ runs }) {
    let left = runs;
    let finish;
    const finished = new Promise((resolve) => (finish = resolve));
    const onEnd = () => --left === 0 && finish(now());
    return withWorker(async (job) => job.data.number, onEnd, async (worker) => {
      const start = now();
      worker.run();
      return [(await finished) - start];
    });
  },

  async pickup({ runs }) {
    let startedAt;
    let finish;
    const handler = async (job) => {
      startedAt = now();
      return job.data.number;
    };
    return withWorker(handler, () => finish(), async (worker) => {
      worker.run();
      await sleep(20 * PICKUP_PAUSE_MS);
      const times = [];
      for (let number = 0; number < runs; number++) {
        const finished = new Promise((resolve) => (finish = resolve));
        const before = now();
        await queue.add('plain', payload(number));
        await finished;
        times.push(startedAt - before);
        await sleep(PICKUP_PAUSE_MS);
      }
      return times;
    });
  },

  async submitEach({ runs, width }) {
    let next = 0;
    const caller = async () => {
      while (next < runs) await queue.add('plain', payload(next++));
    };
    const start = now();
    await Promise.all(Array.from({ length: width }, caller));
    return [now() - start];
  },

  async pace({ runs, width: perSecond }) {
    const times = [];
    const adds = [];
    const start = now();
    while (times.length < runs) {
      const due = Math.min(runs, ((now() - start) * perSecond) / 1e9);
      for (let number = times.length; number < due; number++) {
        times.push(now());
        adds.push(queue.add('plain', payload(number)));
      }
      await sleep(1);
    }
    await Promise.all(adds);
    return times;
  },

  async serve({ runs }) {
    serving = recordStarts(runs, now);
    await sleep(20 * PICKUP_PAUSE_MS);
    return [];
  },

  collect: () => serving,

  async lateness({ runs }) {
    // The wall clock with a finer grain: its origin is the moment at which it ticks.
    const previous = Date.now();
    let tick;
    while ((tick = Date.now()) === previous);
    const origin = now();
    const starts = recordStarts(runs, () => now() - origin);
    const job = (number) => ({ name: 'plain', data: payload(number), opts: { timestamp: tick, delay: LEAD_MS + number } });
    for (let from = 0; from < runs; from += BATCH) {
      await queue.addBulk(Array.from({ length: Math.min(BATCH, runs - from) }, (_, i) => job(from + i)));
    }
    return (await starts).map((start, number) => start - (LEAD_MS + number) * 1e6);
  },

  async fanOut({ runs }) {
    const flows = new FlowProducer({ connection });
    await flows.waitUntilReady();
    let finish;
    const finished = new Promise((resolve) => (finish = resolve));
    const handler = async (job) =>
      job.name === 'sum' ? Object.values(await job.getChildrenValues()).reduce((a, b) => a + b, 0) : job.data.number;
    return withWorker(handler, (job, result) => job.name === 'sum' && finish(result), async (worker) => {
      worker.run();
      const start = now();
      const children = Array.from({ length: runs }, (_, i) => ({ name: 'plain', queueName: QUEUE, data: payload(i) }));
      await flows.add({ name: 'sum', queueName: QUEUE, children });
      const sum = await finished;
      const time = now() - start;
      await flows.close();
      if (sum !== (runs * (runs - 1)) / 2) throw new Error(`The sum of ${runs} results is ${sum}.`);
      return [time];
    });
  },

  async verify({ runs }) {
    const right = new Set();
    for (let from = 0; from < runs; from += BATCH) {
      for (const job of await queue.getCompleted(from, from + BATCH - 1)) {
        if (job.returnvalue === job.data.number) right.add(job.returnvalue);
      }
    }
    if (right.size !== runs) throw new Error(`${right.size} of ${runs} jobs have their result.`);
    return [];
  },

  async close() {
    await queue.close();
    return [];
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  console.log(`reply ${JSON.stringify(await operations[request.operation](request))}`);
}
process.exit(0);
