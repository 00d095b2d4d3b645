"""What pyproject.toml cannot say: how to compile the kernel and bundle the workflow."""

import runpy
import shutil
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

KERNEL = Path("src/lofa/environments/kernel")

digest = runpy.run_path("src/lofa/environments/compiled.py")["source_digest"]()


class BuildWithWorkflow(build_py):
    """Copy the workflow into the wheel, so that the repository holds it only once."""

    def run(self):
        super().run()
        if self.editable_mode:
            return
        workflow_files = runpy.run_path("src/lofa_extras/cli/bundled.py")["workflow_files"]
        bundle = Path(self.build_lib, "lofa_extras", "bundle")
        shutil.rmtree(bundle, ignore_errors=True)
        for file in workflow_files(Path()):
            (bundle / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, bundle / file)


class BuildForEveryPython(build_ext):
    """Python 3.15 would give the kernel a name that older Pythons do not import."""

    def get_ext_filename(self, fullname):
        return f"{fullname.replace('.', '/')}.abi3.so"


setup(
    cmdclass={"build_ext": BuildForEveryPython, "build_py": BuildWithWorkflow},
    ext_modules=[
        Extension(
            "lofa.environments._kernel",
            sources=sorted(map(str, KERNEL.glob("*.c"))),
            depends=sorted(map(str, KERNEL.glob("*.h"))),
            define_macros=[("SOURCE_DIGEST", f"sha256_{digest}")],
            # A fused multiply-add rounds differently, and could change the choice of path.
            extra_compile_args=["-O3", "-std=gnu11", "-ffp-contract=off", "-g0"],
            py_limited_api=True,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
