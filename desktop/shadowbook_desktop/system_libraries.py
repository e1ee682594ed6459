"""On Linux, finds out before Qt starts whether it can, since Qt aborts when it cannot.

It uses the standard library alone, so that the set-up script can load it too.
"""

import ctypes
import os
import shutil
import sys

#: Each library that Qt's X11 platform needs, with its Debian package and its Fedora package.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_command() -> list[str]:
    """The command, for an administrator, that installs what is missing; empty if nothing is."""
    if sys.platform != "linux":
        return []
    fedora = bool(shutil.which("dnf")) and not shutil.which("apt-get")
    missing = {names[fedora] for library, names in LIBRARIES.items() if not _loads(library)}
    return ["dnf" if fedora else "apt-get", "install", "-y", *sorted(missing)] if missing else []


def has_display() -> bool:
    if sys.platform != "linux" or os.environ.get("WAYLAND_DISPLAY"):
        return True
    if not os.environ.get("DISPLAY") or not _loads("libxcb.so.1"):
        return bool(os.environ.get("DISPLAY"))
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # It is left open: a server with no other client would reset just as Qt connects.
    return not xcb.xcb_connection_has_error(connection)


def why_no_window() -> str:
    """Why the window cannot open, and what to do about it; empty if it can."""
    if os.environ.get("QT_QPA_PLATFORM", "xcb") != "xcb":
        return ""
    if not has_display():
        return (
            "There is no display to open the window on. The shadowbook command works without one."
        )
    if command := install_command():
        return f"The window needs system libraries. Install them with:\n  sudo {' '.join(command)}"
    return ""
