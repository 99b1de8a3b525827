class Base:
    """What a World has besides the model's own parts."""

    def __init__(self, env: Environment, choose: Chooser) -> None:
        self.bl = Blackboard(name=SOURCE)
        self.env = env
        self.choose = choose
        self.delayed: list[Callable[[], None]] = []  # writes to the environment, for after the tree
        self.variables: list[tuple[str, Callable[[], Cells], Container[object] | None]] = []
        self.known: dict[object, Value] | None = None

    def pick(self, *options: T) -> T:
        return options[self.choose.between(0, len(options) - 1)]

    def pick_lazily(self, *options: Callable[[], T]) -> T:
        return self.pick(*options)()

    def declare(self, name: str, value: Callable[[], Cells], domain: Container[object] | None = None) -> None:
        self.variables.append((name, value, domain))


class Leaf(Behaviour):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name)
        self.world = world


def definition(formula: Callable[..., V]) -> Callable[..., V]:
    """Marks a DEFINE. While one is evaluated nothing changes, so those it reads are computed once."""

    @functools.wraps(formula)
    def remembered(owner: World | Leaf, *index: int) -> V:
        world = owner.world if isinstance(owner, Leaf) else owner
        outer, key = world.known, (formula, owner, index)
        known = world.known = {} if outer is None else outer
        try:
            if key not in known:
                known[key] = formula(owner, *index)
            return cast(V, known[key])
        finally:
            world.known = outer

    return remembered
