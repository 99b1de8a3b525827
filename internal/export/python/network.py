class _OnnxNetwork:
    """A network that onnxruntime runs in float32. A copy of its file beside this one comes first."""

    def __init__(self, path: str) -> None:
        beside = pathlib.Path(__file__).with_name(pathlib.Path(path).name)
        self.path = str(beside) if beside.exists() else path

    @functools.cached_property
    def run(self) -> Callable[[list[float]], list[float]]:
        import onnxruntime  # type: ignore

        session = onnxruntime.InferenceSession(self.path, providers=["CPUExecutionProvider"])
        entry = session.get_inputs()[0]

        def run(row: list[float]) -> list[float]:
            shape = [size if isinstance(size, int) and size > 0 else 1 for size in entry.shape or [1, len(row)]]
            rows = math.prod(shape) // len(row)  # a file may insist on a whole batch
            tensor: list[object] = [*row] * rows
            for size in reversed(shape[1:]):
                tensor = [tensor[i : i + size] for i in range(0, len(tensor), size)]
            outputs = session.run(None, {entry.name: tensor})[0]
            while hasattr(outputs[0], "__len__"):
                outputs = [value for part in outputs for value in part]
            return [float(value) for value in outputs[: len(outputs) // rows]]

        return run

    def __call__(self, *inputs: int | Fraction) -> list[Fraction]:
        largest = 3.4028234663852886e38
        outputs = self.run([float(max(-2 * largest, min(x, 2 * largest))) for x in inputs])
        return [Fraction(0 if math.isnan(y) else max(-largest, min(y, largest))) for y in outputs]


class _ExactNetwork:
    """A network with no rounding. Each step makes a vector from one or two earlier ones."""

    def __init__(self, *steps: tuple[str, int, int, list[list[float]]]) -> None:
        self.steps = [(kind, first, second, [[Fraction(w) for w in row] for row in rows]) for kind, first, second, rows in steps]

    def __call__(self, *inputs: int | Fraction) -> list[Fraction]:
        vectors = [[Fraction(x) for x in inputs]]
        for kind, first, second, rows in self.steps:
            xs = vectors[first]
            if kind == "Dense":
                vectors.append([sum((w * x for w, x in zip(row, xs)), row[-1]) for row in rows])
            elif kind == "Blend":
                vectors.append([a * x + b * y + c for (a, b, c), x, y in zip(rows, xs, vectors[second])])
            else:
                vectors.append([rows[0][0] * x if x < 0 else x for x in xs])
        return vectors[-1]
