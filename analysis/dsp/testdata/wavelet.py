"""Makes the reference for the wavelet tests: python3 wavelet.py > wavelet.json"""

import json

import numpy as np
import pywt


def threshold(detail: np.ndarray, noise: float) -> float:
    """Tries each coefficient as the threshold, by Stein's formula."""
    sizes = np.abs(detail) / noise
    risks = [len(sizes) - 2 * np.sum(sizes <= t) + np.sum(np.minimum(sizes, t) ** 2) for t in sizes]
    return float(sizes[np.argmin(risks)] * noise)


signal = (3 * np.sin(np.arange(157) / 3) + np.random.default_rng(1).normal(size=157)).round(3)
levels = pywt.wavedec(signal, "sym10")
sigma = float(np.median(np.abs(levels[-1])) / 0.6745)
shrunk = [levels[0]] + [pywt.threshold(d, threshold(d, sigma), "soft") for d in levels[1:]]
denoised = pywt.waverec(shrunk, "sym10")[: len(signal)]
print(json.dumps({"signal": signal.tolist(), "levels": [c.round(10).tolist() for c in levels], "denoised": denoised.round(10).tolist()}))
