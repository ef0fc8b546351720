"""Steps a daemon's clock, breaks its disk or slows its libnats, without touching the machine's."""

import ctypes
import mmap
import os
import pathlib
import subprocess


class Controls(ctypes.Structure):
    _fields_ = [(name, ctypes.c_int64) for name in
                ("clock_offset_ns", "write_errno", "sync_errno", "delivery_delay_us")]


def install(home):
    """Returns the controls, and the environment variables of a daemon that obeys them."""
    source, library = pathlib.Path(__file__).with_suffix(".c"), home / "faults.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    with open(home / "faults", "w+b") as file:
        file.truncate(ctypes.sizeof(Controls))
        controls = Controls.from_buffer(mmap.mmap(file.fileno(), 0))
    return controls, {
        "LD_PRELOAD": str(library), "HZ_FAULTS": str(home / "faults"),
        "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
