"""Processes a signal with SciPy in each of the ways that a JSON file lists, and prints the signals and envelopes."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal


def run(sections: np.ndarray, x: np.ndarray, zero_lag: bool) -> np.ndarray:
    if zero_lag:
        return signal.sosfiltfilt(sections, x)
    return signal.sosfilt(sections, x, zi=signal.sosfilt_zi(sections) * x[0])[0]


def process(x: np.ndarray, rate: float, p: dict[str, Any]) -> list[list[float]]:
    low, high = p["high_pass"], p["low_pass"]
    edges, kind = ([low, high], "bandpass") if low and high else (low or high, "highpass" if low else "lowpass")
    sections = signal.butter(p["order"], edges, kind, fs=rate, output="sos")
    if p["notch"]:
        sections = np.vstack([sections, np.concatenate(signal.iirnotch(p["notch"], 30, fs=rate))])
    y = run(sections, x, p["zero_lag"])
    if p["envelope"] == "low-pass":
        smoothing = signal.butter(p["envelope_order"], p["envelope_hz"], fs=rate, output="sos")
        envelope = np.maximum(0, run(smoothing, np.abs(y), p["zero_lag"]))
    else:
        window, power = np.ones(round(p["window_ms"] / 1000 * rate)), 2 if p["envelope"] == "rms" else 1
        counts = np.convolve(np.ones(len(y)), window, "same")
        envelope = (np.convolve(np.abs(y) ** power, window, "same") / counts) ** (1 / power)
    return [y.tolist(), envelope.tolist()]


given = json.loads(Path(sys.argv[1]).read_text())
print(json.dumps({name: process(np.array(given["x"]), given["rate"], p) for name, p in given["cases"].items()}))
