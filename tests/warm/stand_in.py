"""`stand_in.py SOCKET ARGUMENT ...` has `server.py` do what `python ARGUMENT ...` would do.

This process ends as the program does, and the program is killed if this process is. So the program
gets no signal that it could handle: tests of Ctrl-C start a Python of their own.
"""

import json
import os
import signal
import socket
import sys


def is_open(descriptor):
    try:
        os.fstat(descriptor)
    except OSError:
        return False
    return True


def main(address, *arguments):
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    descriptors = [own for own in map(int, os.listdir("/dev/fd")) if is_open(own)]  # noqa: PTH208
    request = {
        "arguments": arguments,
        "descriptors": descriptors,
        "folder": os.getcwd(),  # noqa: PTH109 (pathlib takes a while to import)
        "environment": dict(os.environ),
    }
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server:
        server.connect(address)
        socket.send_fds(server, [json.dumps(request).encode()], descriptors)
        code = int(server.recv(16))
    if code < 0:
        os.kill(os.getpid(), -code)
    sys.exit(code)


if __name__ == "__main__":
    main(*sys.argv[1:])
