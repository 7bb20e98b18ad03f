"""Both ways to install, each used outside the checkout. They build what is committed, quickly."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import BINARY, ROOT, write
from test_library_symbols import declared_names, listed_exports

AS_ROOT = "" if os.geteuid() == 0 else "sudo "


def shell(script):
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], capture_output=True,
                          text=True, timeout=900)
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
    return done.stdout


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("MAKEFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("CFLAGS", "-O0")
    monkeypatch.setenv("DEB_BUILD_OPTIONS", "noopt parallel=2")
    shell(f"git clone -q '{ROOT.as_uri()}' clone")


def check_installation(prefix):
    assert shell("command -v hashsim hashsim-slurm").split() == [
        f"{prefix}/bin/hashsim", f"{prefix}/bin/hashsim-slurm"]
    shell("hashsim init > e.yaml && hashsim run e.yaml --set trials=3")
    for name in ("summary.csv", "moved-keys.svg", "moved-keys.png", "report.html"):
        assert Path("results/e", name).stat().st_size > 1000

    page = (ROOT / "docs/library.md").read_text()
    write("route.c", re.search(r"```c\n(.*?)```", page, re.S)[1])
    shell("cc -Wall -Wextra -Werror route.c $(pkg-config --cflags --libs hashsim) -o route")
    placed = shell("seq 2000 | hashsim place --scheme vnodes:points=100 --nodes a,b,c")
    assert "key,node\n" + shell("./route $(seq 2000)") == placed

    library = shell("pkg-config --variable=libdir hashsim").strip() + "/libhashsim"
    archived = shell(f"nm -gj --defined-only {library}.a").split()
    assert all(name.startswith("hs_") for name in archived)
    shared = shell(f"nm -Dj --defined-only {library}.so").split()
    exported = dict(name.split("@@") for name in shared if not name.startswith("HASHSIM_"))
    write("all.c", '#include <hashsim.h>\n#include <schemes/plugin.h>\n')
    assert set(exported) == declared_names(*shell("pkg-config --cflags hashsim").split(), "all.c")
    assert exported == listed_exports()

    write("version.c", """#include <hashsim.h>
        #include <stdio.h>
        int main(void) { printf("%d.%d.%d %s", HS_VERSION_MAJOR, HS_VERSION_MINOR, HS_VERSION_PATCH,
                                hs_version()); }""")
    version = shell("pkg-config --modversion hashsim").strip()
    assert shell("cc version.c $(pkg-config --cflags --libs hashsim) -o v && ./v").split() == [
        version, version]

    shutil.copy(ROOT / "examples/shards.c", ".")
    shell("cc -shared -fPIC $(pkg-config --cflags hashsim) shards.c -o shards.so")
    shell("hashsim check --plugin shards.so --scheme shards")


def check_help_files(prefix):
    manual = shell(f"MANWIDTH=200 man --warnings -l {prefix}/share/man/man1/hashsim.1 2>&1")
    assert "--max-moved F" in manual and "rendezvous" in manual and "warning:" not in manual
    for line, expected in [("bal", "balance"), ("diff --max-m", "--max-moved"),
                           ("place --scheme vn", "vnodes"), ("init sk", "skew"),
                           ("id", "identify"), ("settings traffic.tt", "traffic.ttl")]:
        offered = shell(f"""
            . {prefix}/share/bash-completion/completions/hashsim
            COMP_WORDS=(hashsim {line}) COMP_CWORD={len(line.split())}
            _hashsim hashsim && echo "${{COMPREPLY[@]}}" """)
        assert offered.split() == [expected]


def files_in(folder):
    return {str(path.relative_to(folder)) for path in Path(folder).rglob("*") if not path.is_dir()}


def reuse_objects():
    """Spares the clone a build of the same sources. The package is still built from nothing."""
    if not shell(f"git -C '{ROOT}' status --porcelain"):
        for layer in ("schemes", "sim"):
            shutil.copytree(Path(BINARY).with_name(layer), f"clone/build/{layer}",
                            copy_function=shutil.copy, ignore=shutil.ignore_patterns("*.d"))


def test_make_install(tmp_path, monkeypatch):
    reuse_objects()
    prefix = tmp_path / "prefix"
    shell(f"make -C clone -j2 install PREFIX={prefix}")
    shell(f"make -C clone install PREFIX=/opt/x DESTDIR='{tmp_path}/a stage'")
    assert files_in("a stage/opt/x") == files_in(prefix)
    assert "prefix=/opt/x\n" in Path("a stage/opt/x/lib/pkgconfig/hashsim.pc").read_text()
    shell(f"make -C clone uninstall PREFIX=/opt/x DESTDIR='{tmp_path}/a stage'")
    assert not files_in("a stage")

    shutil.rmtree("clone")
    monkeypatch.setenv("PATH", f"{prefix}/bin:{os.environ['PATH']}")
    monkeypatch.setenv("PKG_CONFIG_PATH", f"{prefix}/lib/pkgconfig")
    monkeypatch.setenv("LD_LIBRARY_PATH", f"{prefix}/lib")
    check_installation(prefix)
    check_help_files(prefix)


def test_debian_package():
    if shutil.which("hashsim"):
        pytest.skip("hashsim is installed here, and this test would replace and remove it")
    shell("make -C clone deb && mv clone/build/hashsim_*.deb hashsim.deb && rm -rf clone")
    depends = shell("dpkg-deb --field hashsim.deb Depends")
    assert all(name in depends for name in ("gnuplot", "libyaml", "libcsv", "libmurmurhash"))
    assert "man1/hashsim.1.gz" in shell("dpkg-deb --contents hashsim.deb")
    try:
        shell(AS_ROOT + "apt-get install -y -qq --no-install-recommends ./hashsim.deb")
        check_installation("/usr")
    finally:
        shell(AS_ROOT + "dpkg --purge hashsim")
    assert not shutil.which("hashsim")
