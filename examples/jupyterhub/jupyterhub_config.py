"""JupyterHub for a class: each student logs in with an account of this machine, and finds the lessons."""

import sys

c = get_config()  # type: ignore[name-defined]  # noqa: F821

# Serve it through a proxy that does HTTPS, or set ssl_cert and ssl_key and a public address.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.PAMAuthenticator.allowed_groups = {"students"}

# This runs as the student, in the home folder. It adds the lessons that are missing there.
c.Spawner.cmd = [
    "sh",
    "-c",
    'mkdir -p lessons; cp -n "$0"/share/quantcell/notebooks/*.ipynb lessons; exec "$0"/bin/jupyterhub-singleuser "$@"',
    sys.prefix,
]
c.Spawner.default_url = "/lab/tree/lessons"

# Every account can read a kernel's output from a port on loopback, but not from a Unix socket.
c.Spawner.args = ["--KernelManager.transport=ipc", "--MappingKernelManager.default_kernel_name=quantcell"]

# A simulation takes every core unless it is held back.
c.Spawner.environment = {"GOMAXPROCS": "2"}
