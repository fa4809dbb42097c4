"""Prints the values that TestMeasuresMatchSciPy expects, for a trial from 1 s to 3.5 s."""

import numpy as np
from scipy.signal import butter, get_window, periodogram, sosfilt, sosfilt_zi
from scipy.stats import linregress

RATE = 1000
t = np.arange(4000) / RATE
sos = butter(4, [20, 450], "band", fs=RATE, output="sos")


def microvolts(k: int, margin: int = 0) -> np.ndarray:
    tones = np.sin(2 * np.pi * (150 - 10 * k - 8 * t) * t) + 0.5 * np.sin(2 * np.pi * 61 * t + k)
    lead_in = ((1 + 0.5 * np.sin(t * (k + 1))) * tones * (k + 1) * 0.1 + 2)[500 : 3500 + margin]
    return 1000 * sosfilt(sos, lead_in, zi=sosfilt_zi(sos) * lead_in[0])[0][500 - margin :]


def median_frequency(x: np.ndarray) -> float:
    hz, power = periodogram(x, RATE, window=get_window("hann", len(x), fftbins=False), detrend=False)
    return hz[np.searchsorted(np.cumsum(power), power.sum() / 2)]


signals = [microvolts(k) for k in range(3)]
envelopes = [np.sqrt(np.convolve(x**2, np.ones(100) / 100, "valid")) for x in signals]
# Each of these windows is centred on a sample of the trial, from its first to its last.
centred = np.sqrt(np.convolve(microvolts(0, 50) ** 2, np.ones(100) / 100, "valid"))[:2500]
rms = [np.sqrt(np.mean(x**2)) for x in signals]
medians = [median_frequency(signals[0][start : start + 500]) for start in range(0, 2001, 250)]
for name, value in {
    "RMS": rms[0],
    "peak": envelopes[0].max(),
    "integrated": np.abs(signals[0]).sum() / RATE,
    "median frequency": np.mean(medians),
    "fatigue slope": linregress(np.arange(len(medians)) / 4, medians).slope,
    "co-contraction": 200 * np.minimum(*envelopes[:2]).sum() / sum(envelopes[:2]).sum(),
    "symmetry": 200 * (rms[2] - rms[0]) / (rms[2] + rms[0]),
    "range of motion": np.ptp(40 * np.sin(t[1000:3500])),
    **{f"curve at {p}%": np.interp(p, np.linspace(0, 100, len(centred)), centred) for p in (0, 37, 100)},
}.items():
    print(f"{name}: {value:.10g}")
