"""Prints seeded random calls of the signal functions, one JSON object a line, each with SciPy's result in f64.

Usage: signal_cases.py SEED COUNT [FUNCTION...]
"""

import json
import sys
import warnings

import numpy as np
from scipy import signal

PLAIN_WINDOWS = (
    "barthann bartlett blackman blackmanharris bohman boxcar cosine exponential flattop hamming hann lanczos "
    "nuttall parzen taylor triang tukey"
).split()

SCIPY_NAMES = {"returnOnesided": "return_onesided", "inputOnesided": "input_onesided", "n": "N"}


def packed(array):
    array = np.ascontiguousarray(array)
    is_complex = np.iscomplexobj(array)
    numbers = array.astype(complex if is_complex else float).view(float).ravel()
    return {"shape": array.shape, "complex": is_complex, "numbers": numbers.tolist()}


def for_scipy(options):
    def value(name, given):
        if name == "window" and isinstance(given, list):
            return tuple(given) if isinstance(given[0], str) else np.array(given)
        if name == "window" and isinstance(given, float):
            return ("kaiser", given)  # SciPy takes a bare beta only in get_window.
        if name == "boundary" and isinstance(given, bool):
            return "zeros" if given else None
        return given

    return {SCIPY_NAMES.get(name, name): value(name, given) for name, given in options.items()}


class Draw:
    """Each method that is named after a function returns its inputs, further arguments, options and result."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def whole(self, low, high):
        return int(self.random.integers(low, high + 1))

    def real(self, low, high):
        return float(self.random.uniform(low, high))

    def pick(self, *choices):
        return choices[self.whole(0, len(choices) - 1)]

    def some(self, **options):
        """About half of the options, so that the defaults are checked too."""
        return {name: value for name, value in options.items() if self.pick(True, False)}

    def noise(self, shape, can_be_complex=True):
        """Numbers that f32 holds exactly."""
        part = lambda: self.random.standard_normal(shape).astype(np.float32).astype(float)
        return part() + 1j * part() if can_be_complex and self.whole(0, 3) == 0 else part()

    def signals(self, length, can_be_complex=True, default_axis=-1):
        """An array, its axis of time, and the options that name the axis."""
        shape = [self.whole(1, 3) for _ in range(self.pick(1, 2, 3))]
        axis = self.whole(0, len(shape) - 1)
        shape[axis] = length
        is_default = axis == default_axis % len(shape)
        named = {} if is_default else {"axis": self.pick(axis, axis - len(shape))}
        return self.noise(shape, can_be_complex), axis, named

    def named_window(self, length):
        return self.pick(
            self.pick(*PLAIN_WINDOWS),
            self.pick(
                self.real(0, 12),
                ["kaiser", self.real(0, 12)],
                ["tukey", self.real(0, 1.2)],
                ["gaussian", self.real(0.1, 0.5) * length],
                ["general_gaussian", self.real(0.5, 3), self.real(0.2, 0.5) * length],
                ["general_hamming", self.real(0.5, 1)],
                ["general_cosine", [1, self.real(0, 1), self.real(0, 0.3)]],
                ["chebwin", self.real(50, 120)],
                ["dpss", self.real(0.1, min(4, length / 2.1))],
                ["exponential", None, self.real(0.2, 1) * length],
                ["taylor", self.whole(2, 6), self.real(20, 60), self.pick(True, False)],
            ),
        )

    def window(self, length):
        weights = self.random.uniform(0.2, 3, length).astype(np.float32).tolist()
        return self.pick(self.named_window(length), self.named_window(length), weights)

    def framing(self):
        size = self.pick(self.whole(5, 40), 4 * self.whole(2, 16), self.whole(129, 300), 256)
        options = self.some(
            fs=self.real(0.5, 48000),
            window=self.window(size),
            noverlap=self.pick(self.whole(0, size - 1), size // 4, size // 2),
            nfft=size + self.whole(0, 20),
        )
        is_weights = isinstance(options.get("window"), list) and not isinstance(options["window"][0], str)
        return size, options if size == 256 and not is_weights else {**options, "nperseg": size}

    def framed(self, **choices):
        """Signals of a few frames, with options for their spectra."""
        size, options = self.framing()
        length = size + self.pick(self.whole(0, 4 * size), 4 * self.whole(0, size), 700)
        x, axis, named = self.signals(length)
        if not np.iscomplexobj(x):
            choices["returnOnesided"] = self.pick(True, False)
        return x, axis, {**options, **named, **self.some(detrend=self.pick("constant", "linear", False), **choices)}

    def getWindow(self):
        length, symmetric = self.pick(self.whole(1, 12), self.whole(13, 500)), self.pick(True, False)
        window = self.named_window(length)
        if symmetric and length % 2 == 0 and self.whole(0, 3) == 0:
            window = ["kaiser_bessel_derived", self.real(0, 12)]
            weights = signal.windows.kaiser_bessel_derived(length, window[1])
        else:
            weights = signal.get_window(for_scipy({"window": window})["window"], length, not symmetric)
        return [], [window, length], {"symmetric": symmetric}, weights

    def stft(self):
        x, axis, options = self.framed(
            boundary=self.pick(True, False, "zeros", "even", "odd", "constant"),
            padded=self.pick(True, False),
            scaling=self.pick("spectrum", "psd"),
        )
        return [x], [], options, np.moveaxis(signal.stft(x, **for_scipy(options))[2], -1, axis)

    def istft(self):
        size, options = self.framing()
        # Samples with next to no weight magnify rounding errors, in SciPy too.
        options["window"] = self.pick("boxcar", ["kaiser", 2], self.random.uniform(1, 2, size).round(2).tolist())
        options |= {"nperseg": size, **self.some(scaling="psd", boundary=False, inputOnesided=False)}
        nfft = options.get("nfft", size)
        x, axis, named = self.signals(self.whole(2, 9))
        bins = nfft // 2 + 1 if options.get("inputOnesided", True) else nfft
        shape = x.shape[: axis + 1] + (bins,) + x.shape[axis + 1 :]
        spectra = self.noise(shape, False) + 1j * self.noise(shape, False)
        result = signal.istft(np.moveaxis(spectra, (axis + 1, axis), (-2, -1)), **for_scipy(options))[1]
        options |= self.some(length=self.whole(1, result.shape[-1]))
        return [spectra], [], options | named, np.moveaxis(result[..., : options.get("length")], -1, axis)

    def spectrogram(self):
        mode = self.pick("psd", "complex", "magnitude", "angle", "phase")
        x, axis, options = self.framed(scaling=self.pick("density", "spectrum"), mode=mode)
        at_mode = lambda **mode: np.moveaxis(signal.spectrogram(x, **for_scipy(options | mode))[2], -1, axis)
        if options.get("mode") not in ("angle", "phase"):
            return [x], [], options, at_mode()
        return [x], [], options, at_mode(), at_mode(mode="magnitude")

    def averaged(self):
        return self.framed(scaling=self.pick("density", "spectrum"), average=self.pick("mean", "median"))

    def welch(self):
        x, _, options = self.averaged()
        return [x], [], options, signal.welch(x, **for_scipy(options))[1]

    def periodogram(self):
        length = self.whole(8, 600)
        x, _, named = self.signals(length)
        options = named | self.some(
            fs=self.real(0.5, 48000),
            window=self.named_window(8),
            nfft=self.whole(8, 2 * length),
            detrend=self.pick("constant", "linear", False),
            scaling="spectrum",
            returnOnesided=False,
        )
        if "nfft" in options and options["nfft"] < length:
            # SciPy 1.10 cuts the signal along the last axis only.
            cut = np.take(x, range(options["nfft"]), named.get("axis", -1))
            return [x], [], options, signal.periodogram(cut, **for_scipy(options))[1]
        return [x], [], options, signal.periodogram(x, **for_scipy(options))[1]

    def partner(self, x):
        """A signal that shares some of its power with `x`. One that is alone may be longer."""
        y = (x + self.noise(x.shape, False)).astype(np.complex64 if np.iscomplexobj(x) else np.float32)
        extra = self.noise(self.pick(0, 50), False)
        return np.concatenate([y, extra]) if x.ndim == 1 else y.astype(x.dtype)

    def csd(self):
        x, _, options = self.averaged()
        pair = [x, self.partner(x)][:: self.pick(1, -1)]
        return pair, [], options, signal.csd(*pair, **for_scipy(options))[1].astype(complex)

    def coherence(self):
        x, _, options = self.framed()
        options.pop("returnOnesided", None)
        # Detrending under a flat window leaves 0 / 0 at frequency zero.
        if options.get("window", "hann") != "hann":
            options["detrend"] = False
        pair = [x, self.partner(x)][:: self.pick(1, -1)]
        return pair, [], options, signal.coherence(*pair, **for_scipy(options))[1]

    def filtered(self, reference, **choices):
        options = self.some(mode=self.pick("full", "same", "valid"), **choices)
        mode = options.get("mode", "full")
        lengths = [self.pick(self.whole(1, 40), self.whole(300, 3000)), self.pick(self.whole(1, 20), self.whole(1, 300))]
        if self.whole(0, 3) == 0:
            shapes = [[self.whole(4, 9), max(lengths) // 4 + 9], [self.whole(1, 4), self.whole(1, 9)]]
            order = self.pick(1, -1)
            x, kernel = [self.noise(shape[::order]) for shape in shapes[:: self.pick(1, -1)]]
            return [x, kernel], [], options | {"kernelShape": kernel.shape}, reference(x, kernel, mode, "fft")
        x, axis, named = self.signals(lengths[0])
        kernel = self.noise(lengths[1])
        result = np.apply_along_axis(lambda line: reference(line, kernel, mode, "fft"), axis, x)
        return [x, kernel], [], options | named, result

    def convolve(self):
        return self.filtered(signal.convolve, method=self.pick("direct", "overlap-add", "fft"))

    def correlate(self):
        return self.filtered(signal.correlate, method=self.pick("direct", "overlap-add", "fft"))

    def oaconvolve(self):
        return self.filtered(signal.convolve)

    def hilbert(self):
        x, _, named = self.signals(self.whole(1, 400), can_be_complex=False)
        options = named | self.some(n=self.whole(1, 400))
        return [x], [], options, signal.hilbert(x, **for_scipy(options))

    def resample(self):
        length = self.pick(self.whole(3, 12), self.whole(3, 400))
        x, _, named = self.signals(length, default_axis=0)
        num = self.pick(length, self.whole(3, 12), self.whole(3, 400))
        options = named | self.some(window=self.window(length), domain=self.pick("time", "freq"))
        if options.get("domain") == "freq":
            x = x.astype(complex)
        return [x], [num], options, signal.resample(x.copy(), num, **for_scipy(options))

    def czt(self):
        x, _, named = self.signals(self.whole(1, 60))
        point = lambda spread: self.pick(1, 1 + self.real(-spread, spread)) * np.exp(1j * self.real(-3, 3))
        options = named | self.some(m=self.whole(1, 60), w=point(0.001), a=point(0.02))
        result = signal.czt(x, **options)
        points = {name: {"re": options[name].real, "im": options[name].imag} for name in "wa" if name in options}
        return [x], [], options | points, result

    def zoomFft(self):
        x, _, named = self.signals(self.whole(2, 100))
        options = named | self.some(m=self.whole(2, 100), fs=self.real(1, 100), endpoint=True)
        band = self.pick(self.real(0.1, 1), [self.real(-1, 0.3), self.real(0.3, 1)])
        return [x], [band], options, signal.zoom_fft(x, band, **options)


FUNCTIONS = (
    "stft istft spectrogram welch periodogram csd coherence convolve correlate oaconvolve hilbert resample czt "
    "zoomFft getWindow"
).split()


def main():
    warnings.simplefilter("ignore")
    seed, count, names = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:] or FUNCTIONS
    for index in range(count):
        name = names[index % len(names)]
        inputs, arguments, options, result, *magnitudes = getattr(Draw([seed, index]), name)()
        case = {"name": name, "inputs": [packed(x) for x in inputs], "args": arguments, "options": options}
        print(json.dumps(case | {"result": packed(result), "magnitudes": packed(*magnitudes) if magnitudes else None}))


if __name__ == "__main__":
    main()
