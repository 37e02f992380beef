import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';

const standIns = new Set();

/** `standIn(request, host, options)` may return the messages that a host would send, and the host then does nothing. Returns the undoing. */
export function intercept(standIn) {
  standIns.add(standIn);
  return () => standIns.delete(standIn);
}

const { fork } = childProcess;
childProcess.fork = (program, options, ...rest) => {
  const host = fork(program, options, ...rest);
  const { send } = host;
  host.send = (request, ...more) => {
    const messages = request.jobs && [...standIns].map((standIn) => standIn(request, host, options)).find(Boolean);
    if (!messages) return send.call(host, request, ...more);
    process.nextTick(() => {
      for (const message of messages) host.emit('message', message);
    });
    return host.kill('SIGKILL');
  };
  return host;
};
syncBuiltinESMExports();
