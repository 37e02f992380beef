import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';

const standIns = new Set();

/** `standIn(request, child, options)` may return the messages that a round process would send, and the process then does nothing. Returns the undoing. */
export function intercept(standIn) {
  standIns.add(standIn);
  return () => standIns.delete(standIn);
}

const { fork } = childProcess;
childProcess.fork = (program, options, ...rest) => {
  const child = fork(program, options, ...rest);
  const { send } = child;
  child.send = (request, ...more) => {
    const messages = request.jobs && [...standIns].map((standIn) => standIn(request, child, options)).find(Boolean);
    if (!messages) return send.call(child, request, ...more);
    process.nextTick(() => {
      for (const message of messages) child.emit('message', message);
    });
    return child.kill('SIGKILL');
  };
  return child;
};
syncBuiltinESMExports();
