"""Writes test/fft/scipy-fixtures.json: small calls to SciPy, with their inputs and results."""
import json
from pathlib import Path

import numpy as np
import scipy
from scipy import fft, signal

random = np.random.default_rng(1)


def data(shape, is_complex=False):
    """Small whole numbers, which every element type holds exactly."""
    part = lambda: random.integers(-9, 10, shape).astype(float)
    return part() + 1j * part() if is_complex else part()


def packed(array):
    array = np.ascontiguousarray(array)
    numbers = array.view(float).ravel()
    return {"shape": array.shape, "complex": np.iscomplexobj(array), "numbers": [float(f"{v:.15g}") for v in numbers]}


cases = []


def case(name, inputs, options, result):
    cases.append({"name": name, "inputs": [packed(x) for x in inputs], "options": options, "result": packed(result)})


def transform(name, shape, is_complex=False, **options):
    x = data(shape, is_complex)
    case(name, [x], options, getattr(fft, name)(x, **options))


transform("fft", [37], True)
transform("ifft", [5, 2], True, axis=0, n=7, norm="ortho")
transform("fft2", [2, 3, 4])
transform("ifft2", [4, 3], True, s=[3, 4], norm="forward")
transform("fftn", [3, 2, 4], True, axes=[2, 0], s=[-1, 5])
transform("ifftn", [2, 3, 4], True, s=[2, 4])
transform("fftn", [2, 3], True, axes=[])
transform("rfft", [2, 9], n=6)
transform("irfft", [2, 4], True, n=9)
transform("rfft2", [3, 5])
transform("irfft2", [3, 3], True)
transform("rfftn", [4, 2, 3], axes=[2, 0], norm="ortho")
transform("irfftn", [3, 2, 3], True, axes=[2, 0], s=[4, 5])
transform("irfftn", [2, 1], True)
transform("hfft", [4], True)
transform("ihfft", [7], norm="forward")
transform("hfft2", [3, 3], True, s=[3, 5])
transform("ihfft2", [3, 4])
transform("hfftn", [2, 3, 3], True, norm="ortho")
transform("ihfftn", [2, 3, 4], axes=[0, 1])
for family in ["dct", "dst"]:
    for kind in [1, 2, 3, 4]:
        transform(family, [6], type=kind)
        # Older versions of SciPy weigh the wrong end of these two, so the tests check their orthogonality instead.
        weighs = family == "dct" or kind in [1, 4]
        transform("i" + family, [5], type=kind, norm="ortho", orthogonalize=weighs)
transform("dct", [2, 3], True, type=3)
transform("dctn", [3, 4], norm="forward")
transform("idctn", [3, 4], s=[4, 3])
transform("dstn", [3, 2, 2], type=1, axes=[0, 2])
transform("idstn", [1, 4], type=4)

for name in ["fftshift", "ifftshift"]:
    x = data([3, 4, 5])
    case(name, [x], {"axes": [0, 2]}, getattr(fft, name)(x, axes=[0, 2]))

for shapes, is_complex, options in [
    ([[9], [4]], False, {}),
    ([[4], [7]], False, {"mode": "same"}),
    ([[3], [8]], True, {"mode": "valid"}),
    ([[5, 6], [2, 3]], False, {"mode": "same"}),
    ([[3, 5], [1, 3]], True, {"axes": [1]}),
    ([[1, 5], [3, 2]], False, {"axes": [1], "mode": "valid"}),
]:
    x, kernel = data(shapes[0]), data(shapes[1], is_complex)
    case("fftconvolve", [x, kernel], {**options, "kernelShape": shapes[1]}, signal.fftconvolve(x, kernel, **options))

for options in [
    {"nperseg": 8},
    {"nperseg": 7, "noverlap": 5, "nfft": 10, "window": ("tukey", 0.5), "boundary": False},
]:
    theirs = {**options, "boundary": options.get("boundary", True)}
    stft = lambda x, padded: signal.stft(x, **{**theirs, "boundary": "zeros" if theirs["boundary"] else None}, padded=padded)[2]
    x = data([22])
    for padded in [True, False]:
        case("stft", [x], {**options, "padded": padded}, stft(x, padded).T)
    spectra = data(stft(x, True).T.shape, True)
    case("istft", [spectra], options, signal.istft(spectra.T, **theirs)[1])

WINDOWS = ["boxcar", "hann", "hamming", "blackman", "blackmanharris", "nuttall", "flattop", "bartlett"]
windows = [
    {"window": window, "symmetric": symmetric, "weights": signal.get_window(window, n, not symmetric).tolist()}
    for window in WINDOWS + [("kaiser", 8.6), ("tukey", 0.6), ("gaussian", 1.5)]
    for n, symmetric in [(5, False), (6, True)]
]

lines = lambda items: "[\n" + ",\n".join(json.dumps(item, separators=(",", ":")) for item in items) + "\n]"
text = f'{{"scipy":"{scipy.__version__}",\n"cases":{lines(cases)},\n"windows":{lines(windows)}}}\n'
(Path(__file__).parents[2] / "test/fft/scipy-fixtures.json").write_text(text)
