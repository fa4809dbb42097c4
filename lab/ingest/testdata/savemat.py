"""Saves the same two channels in the shapes that labs use, into the folder given."""

import sys

import numpy as np
import scipy.io

samples = np.tile([[3, -4]], (50, 1))
for name, variables in {
    "plain": {"data": samples.astype(float), "Fs": 500.0, "notes": np.array(["a", 1], object)},
    "across": {"EMG": samples.T.astype(np.int16), "fs": 500},
    "vectors": {"biceps": samples[:, 0].astype(np.float32), "triceps": samples[:, 1].astype(np.int8), "srate": 500},
    "struct": {"recording": {"name": "Surname", "rate": 500, "signal": samples}},
}.items():
    for packed in (False, True):
        scipy.io.savemat(f"{sys.argv[1]}/{name}-{packed}.mat", variables, do_compression=packed)
print("null")
