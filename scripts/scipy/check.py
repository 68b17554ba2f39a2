"""Checks the example's spectrogram and peaks against SciPy, on a mono 16-bit recording of speech."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import ndimage, signal
from scipy.io import wavfile

RECORDING = "/usr/share/sounds/alsa/Front_Center.wav"  # From alsa-utils.
HERE = Path(__file__).parent

FRAME_LENGTH = 1024
HOP = 256
PEAK_NEIGHBOURHOOD = (17, 9)
PEAK_COUNT = 10

MAX_RELATIVE_ERROR = 1e-6
MAX_LEVEL_ERROR_DB = 0.05  # What an error of 2e-7 of the peak does to a bin 90 dB below it.
COMPARED_RANGE_DB = 90


def scipy_power() -> np.ndarray:
    """Frames by bins, with a full-scale sine at 1."""
    _, samples = wavfile.read(RECORDING)
    _, _, spectrum = signal.stft(samples / 2**15, window="hann", nperseg=FRAME_LENGTH, noverlap=FRAME_LENGTH - HOP)
    return np.abs(2 * spectrum.T) ** 2


def scipy_peaks(power: np.ndarray) -> list[list[int]]:
    is_peak = power == ndimage.maximum_filter(power, PEAK_NEIGHBOURHOOD, mode="constant")
    return np.argwhere(is_peak)[np.argsort(-power[is_peak])[:PEAK_COUNT]].tolist()


def main() -> None:
    dump = ["node", "--import", "tsx", HERE / "dump-spectrogram.ts", RECORDING]
    ours = json.loads(subprocess.run(dump, check=True, stdout=subprocess.PIPE).stdout)
    actual = np.reshape(ours["power"], (ours["frames"], -1))
    expected = scipy_power()
    if actual.shape != expected.shape:
        sys.exit(f"The spectrogram's shape is {actual.shape}; SciPy's is {expected.shape}.")

    relative_error = np.linalg.norm(actual - expected) / np.linalg.norm(expected)
    visible = expected > expected.max() * 10 ** (-COMPARED_RANGE_DB / 10)
    level_error = np.abs(10 * np.log10(actual[visible] / expected[visible])).max()
    peaks = [[peak["frame"], peak["bin"]] for peak in ours["peaks"]]

    print(f"{RECORDING} on {ours['adapter']}, against SciPy:")
    checks = [
        (relative_error <= MAX_RELATIVE_ERROR, f"relative L2 error of the power: {relative_error:.1e}"),
        (level_error <= MAX_LEVEL_ERROR_DB, f"worst level error in the top {COMPARED_RANGE_DB} dB: {level_error:.1e} dB"),
        (peaks == scipy_peaks(expected), f"the same {PEAK_COUNT} strongest peaks, in order"),
    ]
    for passed, description in checks:
        print(f"  {'ok    ' if passed else 'FAILED'} {description}")
    sys.exit(0 if all(passed for passed, _ in checks) else 1)


if __name__ == "__main__":
    main()
