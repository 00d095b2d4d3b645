"""Make Linux's sockets behave as macOS's may. MACOS_NOTES names a folder for its notes.

There, a socket is emptied if its sender closes it before it has been received. And `shutdown`
fails once the other end has closed.
"""

import errno
import os
import select
import socket
import time
from pathlib import Path

usual_send, usual_receive = socket.send_fds, socket.recv_fds
usual_close, usual_shutdown = socket.socket._real_close, socket.socket.shutdown
sent = set()


def receipt(descriptor):
    return Path(os.environ["MACOS_NOTES"], str(os.fstat(descriptor).st_ino))


def send_fds(over, buffers, descriptors, *more):
    sent.update(map(receipt, descriptors))
    return usual_send(over, buffers, descriptors, *more)


def recv_fds(*arguments):
    time.sleep(0.02)  # so that a sender that does not wait always comes first
    message = usual_receive(*arguments)
    for descriptor in message[1]:
        receipt(descriptor).mkdir(parents=True, exist_ok=True)
    return message


def close(self):
    if self.fileno() >= 0 and receipt(self.fileno()) in sent - set(received()):
        usual_shutdown(self, socket.SHUT_RD)
    usual_close(self)


def received():
    return Path(os.environ["MACOS_NOTES"]).glob("*")


def shutdown(self, how):
    poll = select.poll()
    poll.register(self, select.POLLHUP)
    if any(event & select.POLLHUP for _, event in poll.poll(0)):
        raise OSError(errno.ENOTCONN, os.strerror(errno.ENOTCONN))
    usual_shutdown(self, how)


socket.send_fds, socket.recv_fds = send_fds, recv_fds
socket.socket._real_close, socket.socket.shutdown = close, shutdown
