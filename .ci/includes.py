"""Checks that the engine's includes point one way, and that only simd/ knows an instruction set."""

import re
import sys
from pathlib import Path

LAYERS = ["bindings", "questions", "search", "kernels", "tally", "matrix", "simd"]
ENGINE = Path(__file__).parent.parent / "ext/engine"
INSTRUCTIONS = re.compile(r"SBC_(X86|AVX|NEON)|\b_mm\d*_|__m(128|256|512)|intrin\.h|arm_neon")


def faults_in(path):
    layer, text = path.parent.name, path.read_text()
    if layer not in LAYERS:
        yield f"is in none of the layers {', '.join(LAYERS)}"
        return
    for other in re.findall(r'"engine/(\w+)', text):
        if other not in LAYERS[LAYERS.index(layer) :]:
            yield f"includes from {other}/, which is not below it"
    if layer != "simd" and INSTRUCTIONS.search(text):
        yield "has code for one instruction set, which belongs in simd/"


files = sorted(path for path in ENGINE.rglob("*") if path.is_file())
sys.exit("\n".join(f"{path} {fault}." for path in files for fault in faults_in(path)) or None)
