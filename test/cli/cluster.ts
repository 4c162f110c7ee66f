// A Slurm cluster of one node, on loopback. It needs slurmctld, slurmd, slurm-client and munge.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { until } from './noc.ts';

export const ARRAY_LIMIT = 4;

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => net.createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export class Cluster {
  private readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), 'slurm-'));
  private readonly daemons = [];
  readonly env = {
    ...process.env,
    SLURM_CONF: `${this.folder}/slurm.conf`,
    PATH: `${process.env.PATH}:/usr/sbin`,
  };

  async start() {
    const { folder } = this;
    const { username } = os.userInfo();
    const [controller, node] = await freePorts(2);
    for (const name of ['state', 'spool']) fs.mkdirSync(`${folder}/${name}`);
    fs.writeFileSync(
      this.env.SLURM_CONF,
      `ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controller}
SlurmdPort=${node}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.sock
SlurmUser=${username}
SlurmdUser=${username}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MpiDefault=none
MaxArraySize=${ARRAY_LIMIT}
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/ctld.pid
SlurmdPidFile=${folder}/d.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
`,
    );
    this.run('mungekey', '-c', '-k', `${folder}/munge.key`);
    const files = {
      socket: 'munge.sock',
      'key-file': 'munge.key',
      'pid-file': 'm.pid',
      'seed-file': 'm.seed',
    };
    this.serve(
      'munged',
      '-F',
      '-f',
      ...Object.entries(files).map(([flag, name]) => `--${flag}=${folder}/${name}`),
    );
    await until(() => fs.existsSync(`${folder}/munge.sock`));
    this.serve('slurmctld', '-D');
    this.serve('slurmd', '-D', '-N', 'localhost');
    await until(
      () => spawnSync('sinfo', ['-h', '-o', '%T'], { env: this.env }).stdout.toString() === 'idle\n',
    );
  }

  run(program, ...args) {
    return execFileSync(program, args, { env: this.env, encoding: 'utf8' });
  }

  /** The tasks in a state, as `JOB_INDEX`. */
  tasks(states = 'pending,running,completing') {
    return this.run('squeue', '-h', '-r', '-t', states, '-o', '%i').split('\n').filter(Boolean);
  }

  async stop() {
    try {
      if (this.daemons.length === 0) return;
      this.run('scancel', '--partition=main');
      await until(() => this.tasks().length === 0);
    } finally {
      for (const daemon of this.daemons.reverse()) if (daemon.kill()) await once(daemon, 'exit');
      fs.rmSync(this.folder, { recursive: true, force: true });
    }
  }

  private serve(program, ...args) {
    this.daemons.push(spawn(program, args, { env: this.env, cwd: this.folder, stdio: 'ignore' }));
  }
}
